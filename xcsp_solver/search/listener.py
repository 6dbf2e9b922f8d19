"""What a solve tells its caller while it runs, and at the end."""

from collections import Counter
from dataclasses import dataclass
from typing import Protocol

from xcsp_solver.jit import Ints


@dataclass(frozen=True)
class Progress:
    statistics: Counter[str]  # under the names of the `d` lines
    solutions: int  # when counting, free variables included
    bound: int | None  # proven: no cost is better
    active: str  # the search that has just run


class Listener(Protocol):
    def comment(self, text: str) -> None: ...

    def solution(self, values: Ints, cost: int | None) -> None:
        """The values of the declared variables. When counting, only the first solution is told."""

    def progress(self, progress: Progress) -> None:
        """Called every few hundredths of a second, and once at the end."""

    def should_stop(self) -> bool: ...

    def memory_is_short(self) -> bool:
        """True asks the searches to shed learnt data."""
