"""How the solves of a parallel run talk to each other."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Protocol

from xcsp_solver.engine.atoms import is_far
from xcsp_solver.jit import Ints


@dataclass
class News:
    """What one search has found out, over the variables of the problem only, so that any network can use it."""

    solution: Ints | None = None
    cost: int | None = None  # of that solution
    bound: int | None = None  # proven: no cost is better
    facts: list[int] = field(default_factory=list)  # atoms that hold in every solution that is still wanted
    nogoods: list[list[int]] = field(default_factory=list)
    letters: list[tuple[str, object]] = field(default_factory=list)  # for the searches of these names
    part: int = 0  # of a problem that is solved in independent parts

    def __post_init__(self) -> None:
        """Each process numbers the far values in its own way."""
        self.facts = [atom for atom in self.facts if not is_far(atom)]
        self.nogoods = [nogood for nogood in self.nogoods if not any(map(is_far, nogood))]


class Team(Protocol):
    rank: int
    size: int

    def send(self, news: News) -> None:
        """To every other member, without waiting for any."""

    def receive(self) -> list[News]:
        """What has arrived, without waiting."""


class UnformedTeam(Team, Protocol):
    def form(self, tickets: int = 0) -> Iterator[int]:
        """Until this call there is one member. It returns in each, with `rank` set and all that is loaded shared.

        Each number below `tickets` comes out of the iterator of one member, whichever asks first.
        """
