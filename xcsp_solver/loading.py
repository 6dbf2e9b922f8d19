"""From an instance to the problem that is searched."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from xcsp_parser.instance import Instance
from xcsp_solver.encode.network import encode_constraints, finished
from xcsp_solver.engine.control import run_propagation
from xcsp_solver.engine.network import TooLarge, Unsatisfiable
from xcsp_solver.engine.propagation import CONFLICT
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.flatten.instance import declared_domains, flatten, flatten_what_fits
from xcsp_solver.jit import Ints
from xcsp_solver.problem.problem import Problem

TIGHTENING_ROUNDS, TIGHTENING_WORK = 4, 100_000_000


class Loaded(NamedTuple):
    problem: Problem
    restore: Callable[[Ints], Ints]  # from the values of its variables to those of the instance's


def load(
    instance: Instance, level: str, comment: Callable[[str], None] = lambda line: None, verbose: bool = False
) -> Loaded:
    """`level` is that of presolve. Raises `Unsatisfiable` if that is evident."""
    problem = _flattened(instance)
    if level == "off":
        return Loaded(problem, lambda values: values[: problem.declared_count])
    from xcsp_solver.presolve.driver import presolve

    return Loaded(problem, presolve(problem, level == "safe", comment, verbose).restore)


def _flattened(instance: Instance) -> Problem:
    with suppress(TooLarge):
        return flatten(instance)
    return flatten(instance, _tightened(instance), may_saturate=True)


def _tightened(instance: Instance) -> list[ValueSet]:
    """By propagating the constraints that can be flattened. That may bring more of them within reach."""
    domains = declared_domains(instance)
    for _ in range(TIGHTENING_ROUNDS):
        problem, is_whole = flatten_what_fits(instance, domains)
        e = finished(encode_constraints(problem, False)).engine
        e.work_limit = TIGHTENING_WORK
        if run_propagation(e) == CONFLICT:
            raise Unsatisfiable
        lows, highs = (e.domains.column(end)[: len(domains)].tolist() for end in ("low", "high"))
        before, domains = domains, [d & ValueSet.between(*ends) for d, *ends in zip(domains, lows, highs, strict=True)]
        if is_whole or domains == before:
            break
    return domains
