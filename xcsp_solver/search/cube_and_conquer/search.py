"""Cube and conquer (Heule, Kullmann, Wieringa and Biere 2011) with work stealing. The manual calls it `split`.

The search space is cut into cubes, which are conjunctions of atoms. Each worker searches its own with MAC, and an idle
one is given cubes, or half a branch, by a busy one. Each cube has one owner and a weight. The weights add up to 1, so
the proof is complete when those of the closed cubes do.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from xcsp_solver.engine.network import Network
from xcsp_solver.heuristics.variables.tournament import Tournament
from xcsp_solver.problem.atoms import make_atom, negate
from xcsp_solver.search.base import PYTHON_STEP_WORK, Step
from xcsp_solver.search.facts import can_travel
from xcsp_solver.search.mac.search import MacSearch
from xcsp_solver.settings import Settings

HORIZON = 20  # it counts as about to end if it needs under so many times the later half of its work
TRIAL_WORK = 100_000_000

PlanName = tuple[int, int]  # if there are several plans, all workers turn to the greatest


class Cube(NamedTuple):
    atoms: list[int]
    weight: Fraction


class Plan(NamedTuple):
    """A message that starts a proof: its cubes, and the heuristic to search them with."""

    plan: PlanName
    arm: int  # of the tournament
    cubes: list[list[int]]  # they are dealt in the order of the ranks


class Closed(NamedTuple):
    """A message that cubes of this total weight are refuted."""

    plan: PlanName
    weight: Fraction


class Idle(NamedTuple):
    """A message that a worker has run out of cubes."""

    plan: PlanName
    rank: int


class StolenWork(NamedTuple):
    """A message that hands cubes to an idle worker."""

    plan: PlanName
    rank: int
    cubes: list[Cube]


class CubeAndConquerSearch(MacSearch):
    name = "split"

    def __init__(self, network: Network, settings: Settings) -> None:
        steady = replace(settings, heuristic="tournament", solution_saving=True, restarts="none")
        super().__init__(network, steady, objective_last=True)
        self.rank, self.team_size = settings.rank, settings.team_size
        self._take_up(None)

    def _take_up(self, plan: PlanName | None) -> None:
        self.plan, self.pending = plan, deque[Cube]()
        self.cube: Cube | None = None
        self.closed, self.unreported, self.idle_ranks = Fraction(), Fraction(), set[int]()
        self.begun_at = self.engine.work
        self.history = deque([(self.begun_at, self.closed)])
        self._messages: list[Idle | StolenWork | Closed] = []

    @property
    def is_waiting(self) -> bool:
        return self.cube is None and not self.exhausted

    def advance(self, work: int) -> Step:
        self.engine.work += PYTHON_STEP_WORK
        step = Step.PAUSED if self.is_waiting else super().advance(work)
        self.history.append((self.engine.work, self.closed))
        while len(self.history) > 2 and self.history[1][0] <= (self.begun_at + self.engine.work) // 2:
            self.history.popleft()
        return step

    def progress(self) -> float:
        """The cubes that were closed in the later half of its work, against those that are open."""
        if self.work < self.begun_at + TRIAL_WORK:
            return 1
        lately = self.closed - self.history[0][1]
        return min(float(HORIZON * lately / (1 - self.closed + lately or 1)), 1) ** 2

    def read_message(self, message: object) -> None:
        assert isinstance(message, Plan | Closed | Idle | StolenWork)
        if isinstance(message, Plan) and (self.plan is None or message.plan > self.plan):
            self._begin(message)
        elif message.plan != self.plan:
            return
        elif isinstance(message, Closed):
            self._add_closed(message.weight)
        elif isinstance(message, Idle):
            self.idle_ranks.add(message.rank)
        elif isinstance(message, StolenWork):
            self.idle_ranks.discard(message.rank)
            if message.rank == self.rank:
                self.pending += message.cubes
                if self.cube is None:
                    self._enter(self.pending.popleft())

    def messages(self) -> Iterator[tuple[str, object]]:
        if self.plan is None:
            return
        while self.idle_ranks and (cubes := self._spare_cubes()):
            self._messages.append(StolenWork(self.plan, self.idle_ranks.pop(), cubes))
        if self.unreported:
            self._messages.append(closed := Closed(self.plan, self.unreported))
            yield "steady", closed
        messages, self._messages, self.unreported = self._messages, [], Fraction()
        yield from ((self.name, message) for message in messages)

    def _begin(self, plan: Plan) -> None:
        tournament = self.brancher.variable_root
        assert isinstance(tournament, Tournament)
        tournament.champion = plan.arm
        self._restart()
        self._take_up(plan.plan)
        self.pending += (Cube(atoms, Fraction(1, len(plan.cubes))) for atoms in plan.cubes[self.rank :: self.team_size])
        self._leave_cube()

    def _leave_cube(self) -> bool:
        assert self.plan is not None
        if self.cube:
            self.unreported += self.cube.weight
            self._add_closed(self.cube.weight)
        self.cube = None
        if self.pending:
            self._enter(self.pending.popleft())
        else:
            self._messages.append(Idle(self.plan, self.rank))
        return not self.is_waiting

    def _add_closed(self, weight: Fraction) -> None:
        self.closed += weight
        self.exhausted = self.exhausted or self.closed == 1

    def _enter(self, cube: Cube) -> None:
        self.cube = cube
        self._set_cube(cube.atoms)

    def _spare_cubes(self) -> list[Cube]:
        if self.pending:
            return [self.pending.pop() for _ in range((len(self.pending) + 1) // 2)]
        return self._branch_off(self.cube) if self.cube else []

    def _branch_off(self, cube: Cube) -> list[Cube]:
        """Split the cube at its first open decision, and return the other side (Zhang, Bonacina and Hsiang 1996)."""
        path = [*cube.atoms]
        for depth in range(len(path), self.branch.depth):
            choice = self.branch.choices[depth]
            atom = make_atom(choice.variable, choice.kind, choice.value)
            if not can_travel(self.network, [atom]):
                break
            if choice.positive:
                self._enter(Cube([*path, atom], cube.weight / 2))
                return [Cube([*path, negate(atom)], cube.weight / 2)]
            path.append(negate(atom))
        return []
