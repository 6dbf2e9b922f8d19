"""What is known of a run so far, and who hears of it."""

import time
from collections import Counter
from dataclasses import dataclass, field

from xcsp_parser.instance import Instance
from xcsp_solver.run.messages import Failure, Finished, Solution, Status
from xcsp_solver.search.listener import Progress


@dataclass
class State:
    start: float
    outline: Instance | None = None
    sign: int = 0
    search_start: float | None = None
    best: Solution | None = None
    solutions: int = 0
    bound: int | None = None
    complete: bool = False
    failure: Failure | None = None  # the one that ended the run
    stopped_by: str | None = None
    progress: dict[int, Progress] = field(default_factory=dict)  # by worker

    @property
    def status(self) -> Status:
        if self.best is not None:
            return Status.OPTIMUM if self.complete and self.sign else Status.SATISFIABLE
        if self.failure:
            return Status.UNSUPPORTED if self.failure.kind == "unsupported" else Status.UNKNOWN
        return Status.UNSATISFIABLE if self.complete else Status.UNKNOWN

    @property
    def error(self) -> Failure | None:
        """A failure that leaves no answer, and is not a limit."""
        return self.failure if self.best is None and self.failure and self.failure.kind != "memory" else None

    @property
    def unchecked(self) -> Solution | None:
        return None if self.best is None or self.best.is_checked else self.best

    def statistics(self) -> dict[str, int | float]:
        counts = Counter({"NODES": 0, "CONFLICTS": 0, "RESTARTS": 0})
        for progress in self.progress.values():
            counts.update(progress.statistics)
        now = time.monotonic()
        loaded = self.search_start or now
        return {**counts, "LOAD SECONDS": round(loaded - self.start, 3), "SEARCH SECONDS": round(now - loaded, 3)}

    def proven_bound(self) -> int | None:
        """No cost is better."""
        return (self.best.cost if self.best else None) if self.complete else self.bound

    def found_solutions(self) -> int:
        return max([self.solutions, *(progress.solutions for progress in self.progress.values() if not self.sign)])

    def take_progress(self, rank: int, progress: Progress) -> None:
        self.progress[rank] = progress
        if progress.bound is not None and (self.bound is None or self.sign * (progress.bound - self.bound) > 0):
            self.bound = progress.bound

    def take_solution(self, solution: Solution) -> bool:
        """False if its cost is no better."""
        known = self.best.cost if self.best else None
        if known is not None and solution.cost is not None and self.sign * (solution.cost - known) >= 0:
            return False
        self.best, self.solutions = solution, self.solutions + 1
        return True

    def take_ending(self, finished: Finished) -> None:
        """A worker speaks only for the best solution that it has heard of."""
        if finished.checked is None or self.best is None:
            self.complete = finished.complete and finished.checked is self.best
        elif finished.checked.cost == self.best.cost:
            self.best, self.complete = finished.checked, finished.complete


class Observer:
    """Hears of a run as it goes."""

    def comment(self, text: str) -> None:
        pass

    def warning(self, text: str) -> None:
        """Of a fault that the run outlives."""

    def solution(self, state: State) -> None:
        pass

    def tick(self, state: State) -> None:
        pass
