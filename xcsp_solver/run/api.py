"""Solving from Python."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from xcsp_parser.errors import InputError, UnsupportedError
from xcsp_parser.solutions import values_by_name
from xcsp_solver.run.messages import Status
from xcsp_solver.run.options import Request
from xcsp_solver.run.supervisor import Observer, State, Supervisor
from xcsp_solver.search.presets import apply_preset
from xcsp_solver.search.settings import Settings
from xcsp_solver.search.validation import check_settings


@dataclass(frozen=True)
class Result:
    status: Status
    values: dict[str, int | str]  # by name, such as "x[0][1]"; empty without a solution
    cost: int | None
    bound: int | None  # proven: no cost is better
    solutions: int  # how many were found
    complete: bool  # the search ended by itself, so a count is exact
    statistics: dict[str, int | float]  # under the names of the `d` lines


def _result(state: State) -> Result:
    best = state.best
    values = values_by_name(state.outline, best.values.tolist()) if best and state.outline else {}
    cost, solutions = best.cost if best else None, state.found_solutions()
    return Result(state.status, values, cost, state.proven_bound(), solutions, state.complete, state.statistics())


class _Caller(Observer):
    def __init__(self, callback: Callable[[Result], object] | None) -> None:
        self.callback = callback

    def solution(self, state: State) -> None:
        if self.callback is not None:
            self.callback(_result(state))


def solve(
    path: str | os.PathLike[str],
    *,
    timeout: float | None = None,
    memory_limit: int | None = None,
    seed: int = 0,
    cores: int = 1,
    search: str = "auto",
    heuristic: str | None = None,
    preset: str | None = None,
    parameters: Mapping[str, object] | None = None,
    count: bool = False,
    on_solution: Callable[[Result], object] | None = None,
) -> Result:
    """Solve an XCSP3 file. The arguments are those of the command line.

    `on_solution` hears of each improving solution; an exception from it ends the search. Raises `InputError` for
    a bad file, `UnsupportedError` for one that is not handled, and `ValueError` for a wrong argument.
    """
    if cores < 1 or seed < 0 or any(limit is not None and not limit > 0 for limit in (timeout, memory_limit)):
        raise ValueError("cores, timeout and memory_limit must be positive, and seed must not be negative")
    given = {name: str(value) for name, value in (parameters or {}).items()}
    settings = Settings(search=search, seed=seed, heuristic=heuristic, parameters=given, count=count)
    settings = settings if preset is None else apply_preset(preset, settings)
    check_settings(settings)
    request = Request(os.path.abspath(path), settings, timeout, memory_limit, cores)
    supervisor = Supervisor(request, _Caller(on_solution), time.monotonic())
    try:
        state = supervisor.run()
    finally:
        supervisor.reap()
    if state.failure and state.failure.kind != "memory":
        raise {"input": InputError, "unsupported": UnsupportedError}.get(state.failure.kind, RuntimeError)(
            state.failure.cause
        )
    return _result(state)
