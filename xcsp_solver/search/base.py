"""The interface of a search, through which the portfolio drives them all."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import repeat

from xcsp_solver.engine.control import impose_atom, settle
from xcsp_solver.engine.network import Network
from xcsp_solver.engine.randomness import seed_engine
from xcsp_solver.engine.root_clauses import add_nogood_lists
from xcsp_solver.jit import Ints
from xcsp_solver.search.facts import Facts, Strength

PYTHON_STEP_WORK = 10_000  # charged for a return to Python, such as a restart


class UnsoundNogood(Exception):
    """Learning has excluded a known solution."""


class ImpossibleState(Exception):
    """The searches contradict what is known, so some fact is wrong. It ends the solve, since any search may hold it."""


class Step(Enum):
    PAUSED = auto()  # the work ran out
    SOLUTION = auto()  # read it from `solution()` before the next call
    EXHAUSTED = auto()  # a proof: no further solution, or no better one, exists


def next_step(steps: Iterator[Step]) -> Step:
    """Resume a strategy that is written as a generator. To prove anything it must yield `Step.EXHAUSTED`."""
    if (step := next(steps, None)) is None:
        raise RuntimeError("the search has ended without a proof")
    return step


class Search(ABC):
    """A resumable search of a network. It has that to itself, unless it only proposes solutions."""

    name: str
    seconds = building_seconds = 0.0  # that its turns and its start have taken; only for `--verbose`
    building_work = 0  # that its start has taken
    takes: Strength | None = Strength.SOME_BEST  # the weakest facts that it can take, or None for no facts
    seeks_better = True  # its root rules out the solutions that do not beat the best one
    shares_nogoods = True  # all that it stores follow from its root, so other workers may have them
    has_given_up = False  # it can do no more, although the search is not over
    exhausted = False  # its root has failed, which is a proof

    def __init__(self, network: Network, seed: int) -> None:
        self.network, self.engine = network, network.engine
        seed_engine(self.engine, seed)

    @property
    def work(self) -> int:
        """Its clock: all the work that it has done."""
        return self.engine.work

    def charge(self, work: int) -> None:
        """Count work that was done for it between two turns."""
        self.engine.work += work

    @abstractmethod
    def advance(self, work: int) -> Step:
        """Search for about this much work. After a solution it goes on to a new one, or for a COP a better one."""

    def solution(self) -> tuple[Ints, int]:
        """Just after `Step.SOLUTION`: the values of the problem's variables, and of the objective variable or 0."""
        return self.network.solution(), self.network.objective_value() if self.network.objective_var else 0

    @abstractmethod
    def return_to_root(self) -> None:
        """End the current run as a restart does, keeping what it has learnt."""

    def settle_root(self) -> bool:
        """Return to the root and propagate to a fixpoint. False if the search is exhausted."""
        self.return_to_root()
        self.exhausted = self.exhausted or not settle(self.engine)
        return not self.exhausted

    def add_root_facts(self, atoms: list[int]) -> None:
        """Return to the root and make these atoms true."""
        self.return_to_root()
        self.exhausted = self.exhausted or not all(impose_atom(self.engine, atom) for atom in atoms)

    def add_nogoods(self, nogoods: list[list[int]], glue: int) -> None:
        """Return to the root and store these nogoods."""
        self.return_to_root()
        self.exhausted = self.exhausted or not add_nogood_lists(self.engine, nogoods, glue)

    def give_up(self) -> Iterator[Step]:
        """The end of a strategy that can do no more, and has proved nothing."""
        self.has_given_up = True
        return repeat(Step.PAUSED)

    def can_take(self, strength: Strength) -> bool:
        return self.takes is not None and strength >= self.takes

    def forget_for(self, facts: Facts) -> None:  # noqa: B027
        """Called before it takes these facts: forget whatever relies on solutions that they may rule out."""

    @abstractmethod
    def adopt_solution(self, values: Ints, objective: int) -> None:
        """Take another search's solution as the one to beat: `values` are those of the problem's variables."""

    def shed_memory(self) -> None:  # noqa: B027
        """Free learnt data that the answer does not depend on."""

    def statistics(self) -> Counter[str]:
        """Counts, under the names of the `d` lines: NODES, CONFLICTS, RESTARTS, and any of its own."""
        return Counter()

    @property
    def is_busy(self) -> bool:
        """Whether facts and solutions should be held back, since a return to the root would lose a long descent."""
        return False

    @property
    def is_waiting(self) -> bool:
        """Whether it has nothing to do until a message comes."""
        return False

    def messages(self) -> Iterable[tuple[str, object]]:
        """Messages to send after a turn, in a team. Each goes to all other searches of the name that it comes with."""
        return ()

    def read_message(self, message: object) -> None:  # noqa: B027
        """Take a message. Messages come in order, and after the solutions that their sender knew of."""

    def root_facts(self) -> list[int]:
        """Atoms that are true at its root, for the other searches, besides the bounds of the declared variables."""
        return []

    def near_solution(self) -> tuple[Ints, Ints] | None:
        """Variables and values that violate few constraints, if they violate fewer than those that it last gave."""
        return None

    def take_hint(self, variables: Ints, values: Ints) -> None:  # noqa: B027
        """Take another search's near solution, to repair."""

    def progress(self) -> float:
        """Its own estimate of how far it is towards a result, from 0 for hopeless or unknown, to 1 for about to end.

        A result is a proof or, for a search that proves nothing, a solution. The portfolio gives it time accordingly.
        """
        return 0

    def describe(self) -> list[str]:
        """The effective configuration."""
        return []

    def remarks(self) -> list[str]:
        """For the `c` lines at the end of a run."""
        return []
