"""From an instance to the problem that is searched."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from xcsp_parser.instance import Instance
from xcsp_solver.encode.network import encode_constraints, finished
from xcsp_solver.engine.control import run_propagation
from xcsp_solver.engine.network import BRANCHABLE, TooLarge, Unsatisfiable
from xcsp_solver.engine.propagation import CONFLICT
from xcsp_solver.engine.state import Engine
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.flatten.instance import declared_domains, flatten, flatten_what_fits
from xcsp_solver.jit import Ints
from xcsp_solver.problem.normal import normalise
from xcsp_solver.problem.problem import Problem

TIGHTENING_ROUNDS, TIGHTENING_WORK = 4, 100_000_000


class Loaded(NamedTuple):
    problem: Problem
    restore: Callable[[Ints], Ints]  # from the values of its variables to those of the instance's


def load(
    instance: Instance,
    level: str,
    comment: Callable[[str], None] = lambda line: None,
    verbose: bool = False,
    hint: Sequence[int | None] = (),
    projection: Ints | None = None,
) -> Loaded:
    """`level` is that of presolve. Raises `Unsatisfiable` if that is evident."""
    problem = _flattened(instance)
    if any(value is not None for value in hint):
        problem.hint = _extended(problem, hint)
    if projection is not None:  # solutions are told apart by the variables that have the role DECLARED
        np.frombuffer(problem.roles, np.int8)[np.setdiff1d(np.arange(problem.declared_count), projection)] = BRANCHABLE
    if level == "off":
        return Loaded(problem, lambda values: values[: problem.declared_count])
    from xcsp_solver.presolve.driver import presolve

    return Loaded(problem, presolve(problem, level == "safe", comment, verbose).restore)


def _flattened(instance: Instance) -> Problem:
    with suppress(TooLarge):
        return flatten(instance)
    return flatten(instance, _tightened(instance), may_saturate=True)


def _extended(problem: Problem, hint: Sequence[int | None]) -> tuple[Ints, Ints]:
    """With the auxiliary variables that it fixes, since presolve may put those in the place of declared ones."""
    values = {x: value for x, value in enumerate(hint) if value is not None and value in problem.domains[x]}
    fixed = problem.copy()
    with suppress(Unsatisfiable):
        variables, given = np.array([*values.items()], np.int64).reshape(-1, 2).T
        fixed.domains.restrict_bounds(variables, given, given)
        normalise(fixed)
        e = _propagated(fixed)
        implied = np.flatnonzero(e.domains.column("size")[: len(problem.domains)] == 1)
        return implied, e.domains.column("low")[implied]
    return variables, given


def _propagated(problem: Problem) -> Engine:
    """As far as a limit of work allows. Raises `Unsatisfiable`."""
    e = finished(encode_constraints(problem, False)).engine
    e.work_limit = TIGHTENING_WORK
    if run_propagation(e) == CONFLICT:
        raise Unsatisfiable
    return e


def _tightened(instance: Instance) -> list[ValueSet]:
    """By propagating the constraints that can be flattened. That may bring more of them within reach."""
    domains = declared_domains(instance)
    for _ in range(TIGHTENING_ROUNDS):
        problem, is_whole = flatten_what_fits(instance, domains)
        e = _propagated(problem)
        lows, highs = (e.domains.column(end)[: len(domains)].tolist() for end in ("low", "high"))
        before, domains = domains, [d & ValueSet.between(*ends) for d, *ends in zip(domains, lows, highs, strict=True)]
        if is_whole or domains == before:
            break
    return domains
