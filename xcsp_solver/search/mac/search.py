"""MAC (Sabin and Freuder 1994): backtracking that propagates to a fixpoint after every decision and refutation.

Ours branches in two, restarts, records nogoods at each restart, and optimises by branch and bound. While better
solutions come easily it leaps: it first decides that the objective improves by a growing amount.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from xcsp_solver.engine.clauses import KEPT_FOR_GOOD
from xcsp_solver.engine.control import impose, run_propagation
from xcsp_solver.engine.network import Network
from xcsp_solver.engine.propagation import CONFLICT, CONSISTENT
from xcsp_solver.engine.root_clauses import collect_nogoods
from xcsp_solver.heuristics.brancher import Brancher
from xcsp_solver.jit import Ints
from xcsp_solver.parameters import switch
from xcsp_solver.problem.atoms import LE
from xcsp_solver.problem.vectors import NONE
from xcsp_solver.search.base import PYTHON_STEP_WORK, Search, Step
from xcsp_solver.search.facts import Strength
from xcsp_solver.search.mac import loop
from xcsp_solver.search.mac.branch import Branch
from xcsp_solver.search.mac.probing import probe_root
from xcsp_solver.search.prospects import UNSOLVED_PROGRESS
from xcsp_solver.search.replay import fixed_values, known_values
from xcsp_solver.search.restarts import ENDLESS, FAILED_DECISIONS, make_schedule
from xcsp_solver.settings import Settings

LEAPS = switch("mac.leaps", "on", "while better solutions come easily, ask for ever larger improvements")
NOGOODS = switch("mac.nogoods", "on", "record nogoods at each restart; counting and listing always do")

UNITS = {
    "backtracks": loop.BACKTRACKS,
    "conflicts": loop.CONFLICTS,
    "decisions": loop.DECISIONS,
    FAILED_DECISIONS: loop.FAILED_DECISIONS,
}
LONGEST_NOGOOD = 1000  # a longer one hardly ever prunes
NOGOOD_WORD_BUDGET = 1 << 23  # 64 MB; past it, the longer half of the nogoods goes
WORDS_WORTH_SHEDDING = 1 << 17
SOLUTIONS_PER_RUN = 10  # under the default policy, so that the rotation goes on
EASY_CONFLICTS = 50  # a solution that took fewer was easy, and a leap is given up after as many
EASY_STREAK = 3  # so many easy solutions in a row start the leaps
LONGEST_LEAP_BITS = 61


class MacSearch(Search):
    name = "mac"

    def __init__(self, network: Network, settings: Settings, objective_last: bool = False) -> None:
        super().__init__(network, settings.seed)
        self.brancher = Brancher(network, settings, objective_last or settings.heuristic is None)
        self.schedule = make_schedule(network, settings, self.brancher)
        enumerates = self.brancher.enumerates
        if enumerates:
            self.takes = Strength.EVERY_SOLUTION
        self.branch = Branch(self.brancher)
        self.state = loop.Mac(
            branch=self.branch,
            roles=network.roles,
            atoms=np.zeros(self.branch.capacity, np.int64),
            longest_nogood=NONE if enumerates else LONGEST_NOGOOD * NOGOODS.among(settings.parameters),
            enumerates=enumerates,
            counts_silently=enumerates and settings.count,
            unit=UNITS[self.schedule.unit],
            run_end=self.schedule.next_cutoff(),
            leap_end=ENDLESS,
        )
        self.leaps = network.objective_var is not None and LEAPS.among(settings.parameters)
        self.restarts = 0
        self._objective_to_beat: int | None = None  # of the solution that the domains still hold
        self._run_solutions = self._easy_solutions = self._conflicts_at_solution = 0
        self._word_limit = self.engine.clauses.top + NOGOOD_WORD_BUDGET
        self._least_shed = self._shedding_top = 0

    @property
    def solutions(self) -> int:
        """The solutions so far, over the used variables. `network.free_domains` multiplies their number."""
        return self.state.solutions

    def advance(self, work: int) -> Step:
        e = self.engine
        e.work_limit = min(e.work + work, 2 * ENDLESS)
        if self._objective_to_beat is not None:
            self._go_on_after_solution()
        while not self.exhausted:
            status = self._run_loop()
            if status == loop.OUT_OF_WORK:
                return Step.PAUSED
            if status == loop.SOLVED:
                self._note_solution()
                return Step.SOLUTION
            if status == loop.RUN_OVER:
                self._restart()
            elif status == loop.LEAP_OVER:
                self._leave_branch()
            elif status == loop.CUBE_OVER:
                if not self._leave_cube():
                    return Step.PAUSED
            elif status == loop.NEEDS_ROOM:
                self.branch.grow()
                self._make_room()
            elif status == loop.EXHAUSTED:
                self.exhausted = True
            else:
                raise RuntimeError(f"the loop has ended with the status {status}")
        return Step.EXHAUSTED

    def return_to_root(self) -> None:
        if self.engine.trail.level or self.state.at_dead_end:
            self._restart()

    def follow(self, cubes: Iterator[list[int]]) -> None:
        """From a fixpoint of the root, search only under each of these lists of atoms, and never restart."""
        self._cubes, self.state.run_end, self.schedule.policy = cubes, ENDLESS, "none"
        self._leave_cube()

    def _leave_cube(self) -> bool:
        """Move on to the next cube. False if the search must wait for one."""
        if (cube := next(self._cubes, None)) is None:
            self.exhausted = True
        else:
            self._set_cube(cube)
        return True

    def _set_cube(self, atoms: list[int]) -> None:
        self.state.cube, self.state.cube_size = np.array(atoms, np.int64), len(atoms)

    def probe(self, work: int) -> list[int]:
        """Probe at the root, and return the atoms that this has made true."""
        self.return_to_root()
        facts = None if self.exhausted else probe_root(self.network, work)
        self.exhausted = facts is None
        return facts or []

    def adopt_solution(self, values: Ints, objective: int) -> None:
        """`objective` is the value of the objective variable."""
        self._run_solutions += 1
        if self.settle_root():
            self.brancher.note_solution(*known_values(self.network, values))
            self._demand_better_than(objective)

    def progress(self) -> float:
        """Its short runs often find a first solution, most of all the very first run, but seldom finish a proof."""
        fixed = 0 if self.restarts else self.engine.trail.fixed_count / self.engine.variable_count
        return 0 if self.brancher.has_solution else max(UNSOLVED_PROGRESS, fixed)

    def shed_memory(self) -> None:
        """Drop the recorded nogoods. Each time it waits for more, or frequent calls would cut every run short."""
        if not self.state.enumerates and self.engine.clauses.top >= self._shedding_top:
            self.return_to_root()
            self._drop_nogoods(kept_fraction=0)
            self._least_shed = min(2 * self._least_shed + 1, WORDS_WORTH_SHEDDING)
            self._shedding_top = self.engine.clauses.top + self._least_shed

    def statistics(self) -> Counter[str]:
        nodes = self.branch.decisions + self.branch.refutations
        return Counter({"NODES": nodes, "CONFLICTS": self.state.conflicts, "RESTARTS": self.restarts})

    def describe(self) -> list[str]:
        leaps = [f"{LEAPS.name}={'on' if self.leaps else 'off'}"] if self.network.objective_var else []
        nogoods = f"{NOGOODS.name}={'on' if self.state.longest_nogood else 'off'}"
        return [*self.brancher.describe(), ", ".join([self.schedule.describe(), nogoods, *leaps])]

    def remarks(self) -> list[str]:
        return self.brancher.remarks()

    def _run_loop(self) -> int:
        return loop.run_mac(self.engine, self.state)

    def _leave_tree(self) -> bool:
        return loop.leave_branch(self.engine, self.state)

    def _make_room(self) -> None:
        self.state.atoms = np.zeros(self.branch.capacity, np.int64)

    def _note_solution(self) -> None:
        s = self.state
        if self.network.objective_var is None:
            if self.schedule.policy == "cyclic":  # restarts help to find a first solution, but not the others
                self.schedule.policy, s.run_end = "none", ENDLESS
            return
        self._objective_to_beat = self.network.objective_value()
        self.brancher.note_solution(*fixed_values(self.engine))
        self._run_solutions += 1
        is_easy = s.conflicts - self._conflicts_at_solution < EASY_CONFLICTS
        self._easy_solutions = self._easy_solutions + 1 if is_easy else 0
        self._conflicts_at_solution = s.conflicts

    def _go_on_after_solution(self) -> None:
        s = self.state
        if self.schedule.policy == "cyclic" and self._run_solutions > SOLUTIONS_PER_RUN:
            self._restart()
        else:
            self._leave_branch()
        if self.leaps and self._easy_solutions >= EASY_STREAK:
            s.leap = 1 << min(self._easy_solutions - EASY_STREAK, LONGEST_LEAP_BITS)
            s.leap_end = s.conflicts + EASY_CONFLICTS

    def _leave_branch(self) -> None:
        s = self.state
        s.leap, s.leap_end = 0, ENDLESS
        self.exhausted = self.exhausted or not self._leave_tree()
        if self._objective_to_beat is not None:
            self._demand_better_than(self._objective_to_beat)
            self._objective_to_beat = None

    def _restart(self) -> None:
        self._leave_branch()
        if self.exhausted:
            return
        self.restarts += 1
        self.engine.work += 2 * PYTHON_STEP_WORK
        self.brancher.restart()
        s, branch = self.state, self.branch
        elapsed = (branch.refutations, s.conflicts, branch.decisions, s.failed_decisions)[s.unit]
        cutoff = self.schedule.next_cutoff(self._run_solutions > 0) * self.brancher.variable_root.run_factor()
        s.run_end = elapsed + min(round(cutoff), ENDLESS)
        self._run_solutions = 0
        if self.engine.clauses.top > self._word_limit and not s.enumerates:
            self._drop_nogoods(kept_fraction=0.5)

    def _demand_better_than(self, objective: int) -> None:
        self.exhausted = self.exhausted or not impose(self.engine, self.brancher.objective_var, LE, objective - 1)

    def _drop_nogoods(self, kept_fraction: float) -> None:
        """Keep the shortest of those that restarts recorded."""
        outcome = CONFLICT if self.exhausted else run_propagation(self.engine)
        self.exhausted = outcome == CONFLICT
        if outcome == CONSISTENT:
            store = self.engine.clauses
            lengths = store.notes.column("glue")[: store.count]
            recorded = np.flatnonzero(lengths != KEPT_FOR_GOOD)
            by_length = recorded[np.argsort(lengths[recorded], kind="stable")]
            store.notes.column("doomed")[by_length[int(kept_fraction * len(recorded)) :]] = True
            collect_nogoods(self.engine)
