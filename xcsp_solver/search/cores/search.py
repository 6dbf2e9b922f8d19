"""Core-guided search, on the clause learning engine.

It assumes that every term of the objective is at its best. A failure yields a core: a set of assumptions that cannot
all hold. Relaxing the core raises the lower bound and weakens the assumptions, until they have a solution. Cores are
minimised and exhausted, and weights are stratified. An objective that is not a sum counts as one term, which makes this
a search upwards from the lower bound.
"""

from collections.abc import Generator, Iterator

from xcsp_solver.engine.clauses import KEPT_FOR_GOOD
from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.engine.network import Network
from xcsp_solver.problem.atoms import BEYOND, GE, atom_variable, negate
from xcsp_solver.problem.problem import BOOLEAN
from xcsp_solver.problem.roles import UNUSED
from xcsp_solver.problem.value_set import ValueSet
from xcsp_solver.search.base import Step
from xcsp_solver.search.cores.chronology import Chronology, chronology_of, start_earliest
from xcsp_solver.search.cores.exclusions import Exclusions, probe_exclusions
from xcsp_solver.search.cores.growing_sums import GrowingSums
from xcsp_solver.search.cores.soft_literals import SoftLiteral, SoftLiterals
from xcsp_solver.search.learning import loop
from xcsp_solver.search.learning.driver import LearningDriver, Run
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.prospects import Trend, progress_by_bound, progress_by_gap
from xcsp_solver.search.replay import fixed_values
from xcsp_solver.search.restarts import ENDLESS, luby
from xcsp_solver.settings import Settings

MAX_STEPS = 2000  # a term of more values is wide, since each step may need a core of its own
RUN_UNIT = 100
FEW_TERMS, FEW_TERMS_FACTOR = 3, 0.1  # on few terms it does much the same as plain learning, so a small gap says less
MAX_MINIMISED_CORE, MINIMISING_CONFLICTS = 40, 50
EXHAUSTING_CONFLICTS = 100
STRATUM_CONFLICTS = 1000  # without a core; then more soft literals are assumed, as after a solution
EXCLUSION_WORK = 200_000_000
CHRONOLOGICAL_FRACTION = 0.1  # of the work
# Cores need new variables, and a built network cannot grow.
SPARE_PER_TERM, FEWEST_SPARE, MOST_SPARE = 12, 2000, 100_000
MOST_TOTALS = 1000


class Spares:
    """Variables set aside for relaxing cores, and the objective's terms if it is a sum."""

    def __init__(self) -> None:
        self.terms: list[tuple[int, int, ValueSet]] = []  # a variable, its coefficient and its values
        self.booleans = range(0)
        self.sums: GrowingSums | None = None

    def add_to(self, enc: Encoder) -> None:
        objective_var = enc.net.objective_var
        assert objective_var is not None
        spans = enc.domains.spans(objective_var.terms)
        reach = sum(
            abs(a) * (span - 1) for a, span in zip(objective_var.coefficients.tolist(), spans.tolist(), strict=True)
        )
        if not 0 < 2 * reach < BEYOND:
            return
        terms = objective_var.terms.tolist()
        self.terms = [*zip(terms, objective_var.coefficients.tolist(), map(enc.domain, terms), strict=True)]
        count = min(FEWEST_SPARE + SPARE_PER_TERM * len(objective_var.terms), MOST_SPARE)
        self.booleans = enc.net.new_variables(count, BOOLEAN, UNUSED)
        if enc.domains.sizes[terms].max() > MAX_STEPS:
            totals = enc.net.new_variables(
                min(2 * len(objective_var.terms), MOST_TOTALS), ValueSet.between(0, reach), UNUSED
            )
            self.sums = GrowingSums(totals, [*terms, *self.booleans])
            enc.net.post(self.sums)


class CoreSearch(LearningDriver):
    name = "cores"

    def __init__(self, network: Network, settings: Settings, spares: Spares, chronology: Chronology | None) -> None:
        super().__init__(network, settings)
        self.spares, self.chronology, self.chronological_work = spares, chronology, 0
        # Cores that hold of all solutions, not only of better ones, are smaller: the cost to beat is imposed last.
        self.defers_cutoff = bool(spares.terms)
        self.trend = Trend()

    @property
    def is_busy(self) -> bool:
        return bool(self.learner.adviser)

    def progress(self) -> float:
        if self.is_busy:
            return 1  # a chronological descent pays only once it ends, and has its own budget
        if self.own_bound is None or self.best_objective is None:
            return 0
        by_gap = progress_by_gap(self.relative_gap(self.own_bound)) * (
            1 if len(self.spares.terms) > FEW_TERMS else FEW_TERMS_FACTOR
        )
        rise = self.trend.change(self.work, self.own_bound)
        return max(by_gap, progress_by_bound(self.best_objective - self.own_bound, rise))

    def demand_better_than(self, objective: int) -> None:
        if self.defers_cutoff:
            self.best_objective = objective if self.best_objective is None else min(objective, self.best_objective)
        else:
            super().demand_better_than(objective)

    def steps(self) -> Iterator[Step]:
        objective_var, spares = self.network.objective_var, self.spares
        assert objective_var is not None
        if not self.settle_root():
            return
        self.softs = SoftLiterals(
            self.engine, objective_var.constant if spares.terms else 0, spares.booleans, spares.sums
        )
        for x, coefficient, domain in spares.terms:
            self.softs.add_term(x, coefficient, domain if domain.size <= MAX_STEPS else None)
        if not spares.terms:
            self.softs.add_term(objective_var.index, 1, None)
        yield from self._relax_exclusions()
        yield from self._relax_cores()

    def _relax_exclusions(self) -> Iterator[Step]:
        """Find and relax exclusions. It repeats, since each round uncovers the next values of the terms."""
        e, softs, deadline = self.engine, self.softs, self.engine.work + EXCLUSION_WORK
        while e.work < deadline and self._update_root():
            by_variable = {atom_variable(p.atom): p for p in softs.active if not p.is_wide}
            literals, bound = [*by_variable.values()], softs.bound
            found = Exclusions(e, [soft.atom for soft in literals])
            while self.settle_root() and not probe_exclusions(e, found) and e.work < deadline:
                yield Step.PAUSED
            if self.exhausted:
                return
            softs.nogoods += [[negate(atom)] for atom in found.certain()]
            for clique in found.cliques([soft.weight for soft in literals]):
                softs.relax_exclusion([literals[i] for i in clique])
            if not self._update_root() or softs.bound == bound:
                return

    def _relax_cores(self) -> Iterator[Step]:
        """The main loop. It assumes the heaviest soft literals first (stratification; Ansótegui et al. 2012)."""
        softs = self.softs
        least_weight = max((soft.weight for soft in softs.active), default=1)
        while self._update_root():
            assumed = sorted((p for p in softs.active if p.weight >= least_weight), key=lambda p: -p.weight)
            is_whole, before = len(assumed) == len(softs.active) and not softs.delayed, self.learner.conflicts
            status = yield from self._solve(assumed, ENDLESS if is_whole else STRATUM_CONFLICTS if assumed else 0)
            if status == loop.ASSUMPTION_FAILED:
                core = yield from self._minimised([assumed[i] for i in self.failed_assumptions()])
                if not self.settle_root():
                    return
                if len(core) == 1:
                    softs.nogoods.append([negate(core[0].atom)])
                if total := core[0] if len(core) == 1 else softs.relax_core(core):
                    total.conflicts += self.learner.conflicts - before
                    yield from self._exhaust(total)
            elif softs.delayed:
                for counter in softs.reveal_delayed():
                    yield from self._exhaust(counter)
            elif lighter := [soft.weight for soft in softs.active if 0 < soft.weight < least_weight]:
                least_weight = max(lighter) // 2 + 1
            elif self.defers_cutoff and not self.exhausted:
                self.defers_cutoff = False
                if self.best_objective is not None:
                    self.demand_better_than(self.best_objective)

    def _update_root(self) -> bool:
        """Move true soft literals into the bound, and harden those that cost too much. False once exhausted."""
        softs = self.softs
        while self._post_derived() and softs.move_true_to_bound():
            pass
        if not self.exhausted:
            best = self.engine.domains[self.brancher.objective_var].high + 1
            if self.best_objective is not None:
                best = min(best, self.best_objective)
            if softs.bound >= best:
                self.exhausted = True
                return False
            softs.harden(best)
        return self._post_derived()

    def _post_derived(self) -> bool:
        """Give the network the new nogoods and the new bound. False once exhausted."""
        self.add_nogoods(self.softs.nogoods, KEPT_FOR_GOOD)
        self.softs.nogoods.clear()
        self.own_bound = self.softs.bound
        self.impose(self.brancher.objective_var, GE, self.softs.bound)
        return self.settle_root()

    def _attempt(self, assumptions: list[int], conflicts: int) -> Run:
        s, start = self.learner, self.engine.work
        s.adviser = 0
        if self.chronology is not None and self.chronological_work < CHRONOLOGICAL_FRACTION * start:
            s.adviser, s.advice = start_earliest.address, self.chronology.address
        status = yield from self.run(assumptions, conflicts)
        self.chronological_work += self.engine.work - start if s.adviser else 0
        if status == loop.SOLVED:
            values, has_value = fixed_values(self.engine)
            if self.best_objective is None or values[self.brancher.objective_var] < self.best_objective:
                yield Step.SOLUTION
                self.aim_at(values, has_value)
                self.demand_better_than(int(values[self.brancher.objective_var]))
        return status

    def _solve(self, assumed: list[SoftLiteral], conflicts: int) -> Run:
        assumptions = [negate(soft.atom) for soft in assumed]
        status, runs, end = loop.RUN_OVER, 0, self.learner.conflicts + conflicts
        while status == loop.RUN_OVER and self.learner.conflicts < end:
            runs += 1
            status = yield from self._attempt(assumptions, RUN_UNIT * luby(runs))
        return status

    def _minimised(self, core: list[SoftLiteral]) -> Generator[Step, None, list[SoftLiteral]]:
        """Shrink a core by dropping each of its literals in turn, with a small budget of conflicts for each."""
        needed: list[SoftLiteral] = []
        untested = sorted(core, key=lambda soft: -soft.weight)
        while untested and 1 < len(needed) + len(untested) <= MAX_MINIMISED_CORE:
            tested = untested.pop()
            others = needed + untested
            status = yield from self._attempt([negate(soft.atom) for soft in others], MINIMISING_CONFLICTS)
            if status == loop.ASSUMPTION_FAILED:
                kept = set(self.failed_assumptions())
                untested = [soft for i, soft in enumerate(untested, len(needed)) if i in kept]
                needed = [soft for i, soft in enumerate(needed) if i in kept]
            else:
                needed.append(tested)
        return needed + untested

    def _exhaust(self, soft: SoftLiteral) -> Iterator[Step]:
        """Core exhaustion: raise the bound of one soft literal while that is easy, a wide one by growing strides."""
        stride = 1
        while stride and self._post_derived():
            self.softs.move_to_bound(soft)
            most, before = soft.units(self.engine)[1], self.learner.conflicts
            if not (soft.weight and most and self._post_derived()):
                return
            stride = min(stride, (most + 1) // 2)
            budget = EXHAUSTING_CONFLICTS + (soft.conflicts // 4 if soft.is_wide else 0)
            status = yield from self._attempt([negate(soft.beyond(stride - 1))], budget)
            if status == loop.ASSUMPTION_FAILED:
                soft.conflicts += self.learner.conflicts - before
            stride = 2 * stride if status == loop.ASSUMPTION_FAILED else stride // 4


def core_search(networks: Networks, settings: Settings) -> CoreSearch | None:
    spares = Spares()
    return CoreSearch(networks.build(True, spares.add_to), settings, spares, chronology_of(networks.problem))
