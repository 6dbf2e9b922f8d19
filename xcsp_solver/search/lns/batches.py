"""Choosing a batch of rounds, playing it in the network of LNS, and learning from its outcome.

Two things are chosen apart, each by its recent gains: the kind of neighbourhood, and how it is repaired. A repair is
the effort that a round may take, and the values that its search tries first.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.problem.vectors import NOTHING
from xcsp_solver.search.base import PYTHON_STEP_WORK, Step
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.activation import Activation
from xcsp_solver.search.lns import rounds
from xcsp_solver.search.lns.choices import Choices
from xcsp_solver.search.lns.context import Neighbourhood, NeighbourhoodContext, Proposal
from xcsp_solver.search.lns.sizes import Sizes
from xcsp_solver.search.lns.temperature import Temperature

# The values that are tried first: the current ones; those, but the best for each term of the objective; the last tried.
NEAR, HOPEFUL, LAST = "near", "hopeful", "last"
BATCH_WORK, FIRST_DEPTH = 4_000_000, 2
EFFORT_GROWTH, ROUNDS_AFFORDED = 6, 300  # a greater effort joins once all the conflicts would pay for so many rounds
PROPOSAL_WORK, CANDIDATE_WORK = 2 * PYTHON_STEP_WORK, 6


class Effort(NamedTuple):
    conflicts: int
    backtracks: bool = False  # it learns nothing, which makes a conflict much cheaper

    def __str__(self) -> str:
        return f"{self.conflicts} {'backtracks' if self.backtracks else 'conflicts'}"


class Repair(NamedTuple):
    effort: Effort
    values: str

    def __str__(self) -> str:
        return f"{self.effort} from {self.values} values"


class Batches:
    def __init__(
        self, context: NeighbourhoodContext, batch: rounds.Batch, activation: Activation, conflicts: int
    ) -> None:
        self.context, self.engine, self.batch, self.activation = context, context.network.engine, batch, activation
        few = max(conflicts // 5, 1)
        efforts = [Effort(2 * few, backtracks=True), Effort(few), Effort(conflicts)]
        self.neighbourhoods = Choices[Neighbourhood]()
        self.repairs = Choices(Repair(effort, values) for values in (NEAR, HOPEFUL, LAST) for effort in efforts)
        self.sizes, self.depths = Sizes(context.generator), dict[tuple[Neighbourhood, Effort], int]()
        self.rounds, self._first_conflicts, self._most_conflicts = 0, conflicts, conflicts
        self.is_playing = False

    def abandon(self) -> None:
        if self.is_playing:
            rounds.abandon_batch(self.engine, self.batch)

    def play(self, temperature: Temperature, uphill: float, given: Neighbourhood | None) -> Generator[Step, None, None]:
        """Play one batch from a fixpoint of the root, on the aim of this temperature. It ends at the root."""
        e, b, start = self.engine, self.batch, self.engine.work
        self._add_greater_effort()
        neighbourhood, (effort, values) = given or self.neighbourhoods.pull(), self.repairs.pull()
        size, key = self.sizes.of(neighbourhood, effort), (neighbourhood, effort)
        first = neighbourhood.propose(count := size.draw())
        first_depth = FIRST_DEPTH if effort.conflicts <= self._first_conflicts else 0
        b.depth = 0 if first.is_alone else self.depths.get(key, first_depth)
        proposals = [first, *(neighbourhood.propose(count) for _ in range((1 << b.depth) - 1))]
        played = len(proposals)
        e.work += 6 * PYTHON_STEP_WORK + played * (PROPOSAL_WORK + CANDIDATE_WORK * len(first.candidates))
        b.aim, b.conflicts, b.s.backtracks = temperature.aim, effort.conflicts, effort.backtracks
        self._set_rounds(proposals, temperature.rises(played, uphill))
        self._set_targets(first, values)
        yield from self._run()

        work, changes = e.work - start, b.rounds.column("change")[:played].tolist()
        self.rounds += played
        size.adapt(int(b.rounds.column("is_finished")[:played].sum()), played, first.most)
        temperature.adapt(changes, uphill)
        self.depths[key] = self._next_depth(work, count * played < len(first.candidates))
        for choices in () if given else (self.neighbourhoods, self.repairs):
            choices.record([-change for change in changes if change < 0], played, work)

    def _next_depth(self, work: int, leaves_some_fixed: bool) -> int:
        """A batch grows if it is short or mostly fixes variables, and shrinks if it is long and mostly searches."""
        b = self.batch
        if 2 * work < BATCH_WORK or (leaves_some_fixed and 2 * b.search_work < work):
            return min(b.depth + 1, rounds.MAX_DEPTH)
        return max(b.depth - (work > BATCH_WORK and 4 * b.search_work > 3 * work), 0)

    def _add_greater_effort(self) -> None:
        """A long run can afford ever larger neighbourhoods."""
        if self.batch.s.conflicts >= ROUNDS_AFFORDED * EFFORT_GROWTH * self._most_conflicts:
            self._most_conflicts *= EFFORT_GROWTH
            for values in (NEAR, HOPEFUL):
                self.repairs.add(Repair(Effort(self._most_conflicts), values))

    def _run(self) -> Generator[Step, None, None]:
        self.is_playing, self.batch.s.assumptions = True, self.batch.leap
        rounds.start_batch(self.engine, self.batch)
        while (status := rounds.play_batch(self.engine, self.batch)) != rounds.BATCH_OVER:
            if status == loop.NEEDS_ROOM:
                self.batch.s.make_room(self.engine.trail.capacity)
            else:
                yield Step.PAUSED
        self.is_playing = False

    def _set_rounds(self, proposals: list[Proposal], rises: Ints) -> None:
        b, first, sizes = self.batch, proposals[0], np.array([len(proposal.free) for proposal in proposals])
        for name, column in (("first", np.cumsum(sizes) - sizes), ("end", np.cumsum(sizes)), ("rise", rises)):
            b.rounds.column(name)[: len(proposals)] = column
        b.candidates, b.freed = first.candidates.copy(), np.concatenate([proposal.free for proposal in proposals])
        b.open_counts[0], b.left_free, b.lowers = len(first.candidates), first.left_free, len(first.arcs) > 0
        b.literal = self.activation.hold(NOTHING, first.arcs)

    def _set_targets(self, proposal: Proposal, values: str) -> None:
        s, current, objective = self.batch.s, self.batch.current, self.context.network.objective_var
        s.target = current.values if proposal.targets is None else proposal.targets
        s.has_target, s.follows_target = current.has_value, values != LAST
        if values == HOPEFUL and objective:
            s.target = targets = np.array(s.target)
            targets[objective.terms] = self.context.cheapest_terms()
