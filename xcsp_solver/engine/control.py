"""Driving an engine from Python, for what happens between two runs of a search."""

import numpy as np

from xcsp_solver.engine.domains import contains
from xcsp_solver.engine.propagation import CONFLICT, propagate
from xcsp_solver.engine.pruning import restrict
from xcsp_solver.engine.reasons import min_at
from xcsp_solver.engine.state import DECISION, NO_PAYLOAD, WIDE, Engine
from xcsp_solver.engine.trail import backtrack, open_level
from xcsp_solver.jit import Ints, entry
from xcsp_solver.problem.atoms import BEYOND, atom_kind, atom_value, atom_variable

UNLIMITED_WORK = 2**62


@entry
def run_propagation(e: Engine) -> int:
    return propagate(e)


@entry
def push_level(e: Engine) -> None:
    open_level(e)


@entry
def backtrack_to(e: Engine, level: int) -> None:
    backtrack(e, level)


@entry
def restrict_domain(e: Engine, x: int, kind: int, value: int) -> bool:
    e.cause = DECISION
    return restrict(e, x, kind, value, NO_PAYLOAD)


@entry
def contains_value(e: Engine, x: int, value: int) -> bool:
    return contains(e, x, value)


@entry
def root_minimum(e: Engine, x: int) -> int:
    return min_at(e, x, 0)


def impose(e: Engine, x: int, kind: int, value: int) -> bool:
    """Restrict a domain at the current level, without a reason and without propagating."""
    return restrict_domain(e, x, kind, min(max(value, -BEYOND), BEYOND))


def impose_atom(e: Engine, atom: int) -> bool:
    return impose(e, atom_variable(atom), atom_kind(atom), atom_value(atom))


def settle(e: Engine) -> bool:
    """Propagate to a fixpoint, ignoring the work limit. False on a conflict."""
    limit, e.work_limit = e.work_limit, UNLIMITED_WORK
    outcome = run_propagation(e)
    e.work_limit = limit
    return outcome != CONFLICT


def current_values(e: Engine, x: int) -> Ints:
    """The values of a domain, which should not be a very wide one."""
    domain = e.domains[x]
    values = np.arange(domain.low, domain.high + 1)
    if domain.form == WIDE:
        return values
    indexes = values + domain.bit_offset
    return values[np.asarray(e.bits)[indexes >> 6] >> (indexes & 63) & 1 == 1]
