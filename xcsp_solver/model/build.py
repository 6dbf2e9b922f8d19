"""Instance to Network."""

from dataclasses import fields
from typing import Any

from xcsp_parser.constraints import (
    Constraint,
    ExtensionGroup,
    HybridExtension,
    Instantiation,
    Intension,
    IntensionGroup,
    UnaryExtension,
)
from xcsp_parser.errors import UnsupportedError
from xcsp_parser.instance import HOLE, Instance
from xcsp_parser.terms import Variable
from xcsp_solver.engine.builder import NetworkBuilder
from xcsp_solver.engine.network import Extra, Network
from xcsp_solver.engine.state import NONE
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.all_different import post_cliques
from xcsp_solver.model.context import Model
from xcsp_solver.model.evaluation import require_room
from xcsp_solver.model.landscape.violations import build_landscape, may_have_landscape
from xcsp_solver.model.merging import merge_equal_variables
from xcsp_solver.model.objective import post_objective
from xcsp_solver.model.registry import translation_of
from xcsp_solver.model.relaxation.notes import Notes
from xcsp_solver.model.relaxation.rows import post_relaxation
from xcsp_solver.model.terms import is_plain_comparison, occurrences
from xcsp_solver.model.translator import Translator


def _is_unary(c: Constraint) -> bool:
    if isinstance(c, IntensionGroup):
        return int(c.is_variable[:1].sum()) == 1
    return (
        is_plain_comparison(c.predicate) if isinstance(c, Intension) else isinstance(c, Instantiation | UnaryExtension)
    )


def _begin(model: Model, parts: Any) -> None:
    model.net.begin_constraint([model.variable(Variable(x)) for x in dict.fromkeys(occurrences(parts, []))])


def _translate(model: Model, c: Constraint) -> None:
    translation = translation_of(c)
    if translation is None:
        raise UnsupportedError(f"the constraint {type(c).__name__}")
    if isinstance(c, HybridExtension):  # the variables in its rows stand for columns
        _begin(model, c.scope)
    elif not isinstance(c, IntensionGroup | ExtensionGroup):
        _begin(model, tuple(getattr(c, field.name) for field in fields(c)))
    translation(model, c)


def build_network(instance: Instance, learning: bool = False, extra: Extra | None = None) -> Network:
    """Raises `Unsatisfiable` if that is evident. With `learning`, encodings are chosen for their explanations."""
    domains = [ValueSet.of_runs(domain.intervals) for domain in instance.domains]
    require_room(max((max(-domain.low, domain.high) for domain in domains), default=0))
    net = NetworkBuilder([domains[position] for position in instance.domain_of.tolist()], learning)
    merge_equal_variables(instance, net)
    model = Translator(instance, net)
    model.notes = Notes(net) if extra is Extra.RELAXATION else None
    line = 0
    try:
        # Unary constraints go first, so that the others see small domains.
        for constraint in sorted(instance.constraints, key=lambda c: not _is_unary(c)):
            line = constraint.line
            _translate(model, constraint)
        if (objective := instance.objective) is not None:
            line = objective.line
            _begin(model, (objective.terms, objective.coefficients))
            net.goal = post_objective(model, objective)
    except UnsupportedError as error:
        raise UnsupportedError(error.cause, error.line or line) from None
    model.run_deferred()
    net.constraint = NONE
    post_cliques(model)
    model.flush()
    relaxation = post_relaxation(model, model.notes, net.goal) if model.notes and net.goal else None
    network = net.build()
    network.relaxation, network.translation_steps = relaxation, model.steps
    network.landscape = build_landscape(model) if extra is Extra.LANDSCAPE else None
    network.may_have_landscape = may_have_landscape(instance)
    network.preferred_variables = tuple(net.representatives[list(instance.decision_variables)].tolist())
    network.arrays = tuple(net.representatives[d.cells[d.cells != HOLE]] for d in instance.declarations if d.cells.ndim)
    return network
