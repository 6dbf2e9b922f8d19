"""What a worker tells its supervisor."""

from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xcsp_parser.instance import Instance
    from xcsp_solver.jit import Ints

_PREFIXES = {"input": "error: ", "unsupported": "unsupported: ", "memory": ""}


class Status(Enum):
    """The values are the words of the competition's `s` line."""

    SATISFIABLE = "SATISFIABLE"
    OPTIMUM = "OPTIMUM FOUND"
    UNSATISFIABLE = "UNSATISFIABLE"
    UNKNOWN = "UNKNOWN"
    UNSUPPORTED = "UNSUPPORTED"


@dataclass(frozen=True)
class Comment:
    text: str


@dataclass(frozen=True)
class Loaded:
    outline: "Instance"  # without its constraints
    signs: tuple[int, ...]  # for each objective: 1 to minimise, -1 to maximise
    summary: str


@dataclass(frozen=True)
class Searching:
    """The first network is built."""


@dataclass(frozen=True)
class Solution:
    values: "Ints"
    costs: tuple[int, ...]  # for each objective
    is_checked: bool = False


@dataclass(frozen=True)
class Finished:
    complete: bool
    checked: Solution | None  # the best one that the worker knows, which the checker has confirmed


@dataclass(frozen=True)
class Failure:
    cause: str
    kind: str  # "input", "unsupported", "memory", "internal", or "unsound" for a wrong solution or nogood

    def __str__(self) -> str:
        return _PREFIXES.get(self.kind, "internal error: ") + self.cause
