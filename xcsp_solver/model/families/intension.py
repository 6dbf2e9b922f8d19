"""intension, alone or as a group."""

import numpy as np

from xcsp_parser.constraints import Intension, IntensionGroup
from xcsp_solver.model.context import Model
from xcsp_solver.model.groups import Batch, post_batch
from xcsp_solver.model.registry import translates
from xcsp_solver.model.rows import distinct_rows


@translates
def translate_intension(model: Model, c: Intension) -> None:
    model.require(c.predicate)


@translates
def translate_group(model: Model, c: IntensionGroup) -> None:
    firsts, patterns = distinct_rows(c.is_variable.astype(np.int64))
    for pattern, first in enumerate(firsts.tolist()):
        is_variable, arguments = c.is_variable[first], c.arguments[patterns == pattern]
        arguments[:, is_variable] = model.net.representatives[arguments[:, is_variable]]
        constraints = model.net.begin_constraints(arguments[:, is_variable])
        post_batch(model, c.template, Batch(arguments, is_variable.tolist(), constraints))
