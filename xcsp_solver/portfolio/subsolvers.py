"""The subsolvers of one worker: when each is started, whose turn is next, and what happens when one fails."""

import math
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from xcsp_parser.errors import UnsupportedError
from xcsp_solver.engine.buffers import doubling_bytes
from xcsp_solver.errors import error_with_place
from xcsp_solver.portfolio.catalogue import FirstNetwork, Kind, Selection
from xcsp_solver.portfolio.stages import Stage
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.search.bandit import Arm, Bandit
from xcsp_solver.search.base import ImpossibleState, Search, UnsoundNogood
from xcsp_solver.search.facts import Facts, Strength
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.room import spare_bytes
from xcsp_solver.settings import Settings

ROOM_FACTOR = 2  # a further search starts only with so many times the memory that one like it took
BUILD_PRICE = 1  # the work of searching that pays for a unit of building
UNSOLVED_FACTOR = 2  # on that, until there is a solution
MOST_BOOST = 10  # of the first share, for a search that is about to end
# A descent of more events than this (32 MB) is slow and takes much memory. So for the first work of a run, and
# until there is a solution, cheaper searches get up to so many times more of it.
BULKY_TRAIL, BULKY_PATIENCE, MOST_BULK = 500_000, 1_500_000_000, 16
TRIAL_WORK, TRIAL_SHARE = 50_000_000, 2  # for this work, or as long as its building took, a search has at least this


@dataclass(eq=False)
class Subsolver(Arm):
    """One search of a portfolio, with the portfolio's accounts for it. `search` is None until it starts."""

    kind: Kind
    share: float  # the first
    stage: Stage
    search: Search | None = None
    turns: int = 0
    conflicts: int = 0  # of its search, before its last turn
    footprint: float = 0  # the bytes that its start took, under a limit
    known_cost: int | None = None
    known_hint: object = None
    known_facts: int = 0
    weakest_taken: Strength = Strength.EVERY_SOLUTION  # of the facts that its search has taken
    nogoods: list[Facts] = field(default_factory=list)  # from the team, not yet taken
    messages: list[object] = field(default_factory=list)  # not yet read

    @property
    def is_active(self) -> bool:
        return self.search is not None and not self.search.has_given_up

    def weigh(self, search: Search) -> None:
        """Its weight is its first share, and more by the root of its progress."""
        self.weight = self.share * math.sqrt(1 + (MOST_BOOST**2 - 1) * search.progress())
        if search.work < max(TRIAL_WORK, search.building_work):
            self.weight = max(self.weight, min(TRIAL_SHARE, MOST_BOOST * self.share))


class SearchFailed(Exception):
    def __init__(self, error: Exception) -> None:
        self.error = error


@contextmanager
def one_search() -> Iterator[None]:
    """Wrap calls into a search. An error that should drop only that search comes out as `SearchFailed`."""
    try:
        yield
    except (Unsatisfiable, UnsoundNogood, ImpossibleState):
        raise
    except Exception as error:
        if isinstance(error, ImportError) and str(error.name).startswith("xcsp_solver."):
            raise  # a broken installation must not pass for a weaker solver
        raise SearchFailed(error) from None


def drop_notice(kind: Kind, error: Exception) -> str:
    if isinstance(error, UnsupportedError):
        cause = str(error)
    elif isinstance(error, MemoryError):
        cause = "out of memory"
    else:
        cause = f"internal error: {error_with_place(error)}"
    return f"{kind.name} is dropped: {cause}"


class Pool:
    def __init__(
        self, networks: Networks, kinds: Selection, settings: Settings, comment: Callable[[str], None]
    ) -> None:
        self.settings, self.comment = settings, comment
        self.stage = Stage(networks)  # the latest
        self.subsolvers = [Subsolver(kind, share, self.stage) for kind, share in kinds]
        self.searches: list[Search] = []
        self.bandit = Bandit()
        self.build_work, self._first = 0, FirstNetwork()
        self._past_statistics: Counter[str] = Counter()
        self._first_error: Exception | None = None
        self._unsaid: list[str] = []

    @property
    def _running(self) -> list[Search]:
        return [search for search in self.searches if not (search.has_given_up or search.is_waiting)]

    def next_subsolver(self, has_solution: bool) -> Subsolver:
        """The ready subsolver that is furthest behind. If all have failed, it raises the error of the first.

        A search starts once the searching so far has paid for building it, and for all earlier ones but the first. So
        the cheap ones start sooner, and an easy instance sees only a few.
        """
        credit = self.bandit.work / (1 if has_solution else UNSOLVED_FACTOR) - self.build_work
        credit += BUILD_PRICE * self._first.work

        def is_ready(subsolver: Subsolver) -> bool:
            kind = subsolver.kind
            if subsolver.search:
                return subsolver.is_active and (bool(subsolver.messages) or not subsolver.search.is_waiting)
            if kind.is_teamwork:
                return bool(subsolver.messages)
            price = BUILD_PRICE * kind.starting_work(self._first) * (kind.delay if has_solution else 1)
            is_due = not self._running or credit >= price
            return (is_due or kind.is_urgent) if has_solution else (is_due and not kind.needs_solution)

        chosen = min(filter(is_ready, self.subsolvers), key=lambda subsolver: subsolver.clock, default=None)
        if chosen is None:
            error = self._first_error
            raise RuntimeError("no search is left") if error is None or isinstance(error, Unsatisfiable) else error
        for subsolver in self.subsolvers:
            if subsolver.search and subsolver.search.is_waiting:  # waiting earns it no turns for later
                subsolver.clock = max(subsolver.clock, chosen.clock)
        return chosen

    def charge(self, subsolver: Subsolver, search: Search, work: int, gain: int | None) -> None:
        """Account for one turn, which has lowered the best cost by `gain`. That is None if there was no solution."""
        subsolver.weigh(search)
        if gain is None and self.bandit.work < BULKY_PATIENCE and search.takes is not None:
            subsolver.weight /= min(max(search.engine.trail.top / BULKY_TRAIL, 1) ** 2, MOST_BULK)
        running = [search, *self._running]
        self.bandit.record([other for other in self.subsolvers if other.search in running], subsolver, work, gain or 0)

    def deliver(self, messages: list[tuple[str, object]], sender: Subsolver | None = None) -> None:
        for subsolver in self.subsolvers:
            if subsolver is not sender and (subsolver.is_active if subsolver.search else subsolver.kind.is_teamwork):
                subsolver.messages += [message for name, message in messages if name == subsolver.kind.name]

    def start(self, subsolver: Subsolver) -> Search | None:
        """Build its network and its search. None if it does not suit the instance."""
        networks = subsolver.stage.networks
        spare, built, begun = spare_bytes(), networks.work, time.process_time()
        footprints = [other.footprint for other in self.subsolvers if other.kind.learns <= subsolver.kind.learns]
        with one_search():
            if self._running and subsolver.stage.is_first and spare < ROOM_FACTOR * max(footprints):
                raise MemoryError
            subsolver.search = subsolver.kind.make(networks, self.settings)
        subsolver.footprint = spare - spare_bytes() if spare < math.inf else 0
        if subsolver.search is None:
            self.subsolvers.remove(subsolver)
            return None
        clocks = [other.clock for other in self.subsolvers if other.is_active and other is not subsolver]
        subsolver.clock = min(clocks, default=0)
        subsolver.search.building_work = networks.work - built
        subsolver.search.building_seconds = time.process_time() - begun
        subsolver.weigh(subsolver.search)
        self.build_work += BUILD_PRICE * subsolver.search.building_work
        if not self._first.work:
            values = 64 * len(subsolver.search.engine.bits)
            self._first = FirstNetwork(subsolver.search.building_work, sum(networks.problem.entry_counts()), values)
        self.searches.append(subsolver.search)
        self._say_dropped()
        return subsolver.search

    def make_room(self, subsolver: Subsolver, search: Search) -> None:
        """Before a turn, make sure that the search's buffers can grow: a kernel cannot recover if they cannot.

        If they cannot, the search fails here, unless no other complete one is left.
        """
        if (spare := spare_bytes()) == math.inf or spare >= doubling_bytes(search.network.engine):
            return
        if any(other.search and other.kind.is_complete and other is not subsolver for other in self.subsolvers):
            with one_search():
                search.shed_memory()
                if spare_bytes() < doubling_bytes(search.network.engine):
                    raise MemoryError

    def drop(self, subsolver: Subsolver, error: Exception) -> None:
        dropped = [subsolver]
        if not subsolver.search and subsolver.kind.is_plain and isinstance(error, UnsupportedError | MemoryError):
            dropped = [other for other in self.subsolvers if not other.search and _fails_alike(other, subsolver, error)]
        self._retire(subsolver)
        self.subsolvers = [other for other in self.subsolvers if other not in dropped]
        self._unsaid += [drop_notice(other.kind, error) for other in dropped]
        traceback.clear_frames(error.__traceback__)  # or they would keep its network alive
        self._first_error = self._first_error or error
        self._say_dropped()

    def start_anew(self) -> None:
        """Forget every search, and all that it has learnt."""
        for subsolver in self.subsolvers:
            self._retire(subsolver)
        self.subsolvers = [Subsolver(subsolver.kind, subsolver.share, subsolver.stage) for subsolver in self.subsolvers]

    def move_on(self, stage: Stage) -> None:
        """Restart on a later stage the searches that can take its loss of solutions, except for teamwork."""
        self.stage = stage
        for i, old in enumerate(self.subsolvers):
            if old.search and old.search.can_take(Strength.SOME_BEST) and not old.kind.is_teamwork:
                self._retire(old)
                self.subsolvers[i] = Subsolver(old.kind, old.share, stage)

    def shed_memory(self) -> None:
        self.subsolvers = [subsolver for subsolver in self.subsolvers if subsolver.search or not self.searches]
        for subsolver in list(self.subsolvers):
            try:
                with one_search():
                    if subsolver.search:
                        subsolver.search.shed_memory()
            except SearchFailed as failure:
                self.drop(subsolver, failure.error)

    def statistics(self) -> Counter[str]:
        statistics = self._past_statistics.copy()
        for search in self.searches:
            statistics.update(search.statistics())
        return statistics

    def _retire(self, subsolver: Subsolver) -> None:
        if subsolver.search:
            self._past_statistics.update(subsolver.search.statistics())
            self.searches.remove(subsolver.search)
            subsolver.search = None

    def _say_dropped(self) -> None:
        """Report dropped searches, but only once another one runs. Otherwise the error itself is the answer."""
        while self.searches and self._unsaid:
            self.comment(self._unsaid.pop(0))


def _fails_alike(other: Subsolver, failed: Subsolver, error: Exception) -> bool:
    """Whether another subsolver would fail in the same way, by building the same network or needing as much memory."""
    learns = other.kind.learns
    return learns >= failed.kind.learns if isinstance(error, MemoryError) else learns == failed.kind.learns
