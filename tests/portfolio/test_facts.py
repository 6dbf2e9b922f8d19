"""Every fact keeps the solutions that its strength promises, and reaches only the searches that can take it."""

from collections import Counter
from contextlib import nullcontext
from itertools import combinations
from random import Random
from unittest import mock

import pytest
from hypothesis import given

from tests.portfolio.test_learning_and_portfolio import fewer
from tests.support import brute_force
from tests.support.forms import randoms
from tests.support.harder_instances import tree_like
from tests.support.instances import build_network, instance_of, networks_of
from tests.support.solving import Outcome
from xcsp_parser import constraints as forms
from xcsp_parser.instance import Objective
from xcsp_parser.terms import Call, Condition, Variable
from xcsp_solver.engine.network import ObjectiveVariable
from xcsp_solver.jit import INTERPRETED
from xcsp_solver.loading import load
from xcsp_solver.portfolio import scheduler, subsolvers
from xcsp_solver.portfolio.catalogue import LNS, MAC, choose_subsolvers
from xcsp_solver.portfolio.exchange import Exchange
from xcsp_solver.portfolio.shared_state import SharedState
from xcsp_solver.portfolio.stages import Stage
from xcsp_solver.portfolio.team import TeamMessage
from xcsp_solver.problem.atoms import EQ, GE, NE, atom_kind, atom_value, atom_variable, holds_for, make_atom
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.search.base import ImpossibleState, Step
from xcsp_solver.search.btd.search import BtdSearch
from xcsp_solver.search.facts import Facts, Strength
from xcsp_solver.search.mac.search import MacSearch
from xcsp_solver.search.networks import Networks
from xcsp_solver.settings import Settings

COUNT, SIZE = 6, 3 if INTERPRETED else 4
WEAKEST_TAKEN = {"lns": Strength.EVERY_SOLUTION, "hint": Strength.EVERY_BETTER}
TAKE_NONE = ("local", "lists", "sat", "lattice", "pairs")


def mirrored(random):
    """Sums that come with their images under the swap of each even variable with the next."""
    constraints = []
    for _ in range(random.randint(2, 4)):
        scope, weights = random.sample(range(COUNT), 4), tuple(random.choices((-3, -1, 1, 2, 3, 4), k=4))
        total = sum(weight * random.randrange(SIZE) for weight in weights)
        condition = Condition(random.choice(("le", "ge", "ne", "ne", "eq")), total)
        constraints += [forms.Sum(tuple(Variable(x ^ flip) for x in scope), weights, condition) for flip in (0, 1)]
    constraints += [forms.AllDifferent((Variable(x), Variable(x + 1))) for x in random.sample((0, 2, 4), 2)]
    weights = tuple(weight for weight in random.choices(range(-4, 9), k=COUNT // 2) for _ in range(2))
    objective = Objective(random.random() < 0.5, "sum", tuple(map(Variable, range(COUNT))), weights)
    return instance_of([range(SIZE)] * COUNT, constraints, objective if random.random() < 0.8 else None)


def keeps(facts, solution):
    """What is about auxiliary variables is not judged."""

    def holds(atom):
        return holds_for(atom_kind(atom), atom_value(atom), solution[atom_variable(atom)])

    nogoods = [[atom ^ 1] for atom in facts.atoms] + facts.nogoods
    return not any(all(atom_variable(atom) < len(solution) and holds(atom) for atom in nogood) for nogood in nogoods)


class Worker:
    """The listener and the team of one portfolio. Messages reach it late, but in order."""

    loading = nullcontext

    def __init__(self, rank, size, workers, random):
        self.rank, self.size, self.workers, self.random, self.inbox = rank, size, workers, random, []

    def send(self, update):
        for other in self.workers:
            other.inbox += [update] * (other is not self)

    def receive(self):
        count = self.random.randint(0, len(self.inbox))
        arrived, self.inbox = self.inbox[:count], self.inbox[count:]
        return arrived

    def comment(self, text):
        assert "is dropped" not in text, text

    def memory_is_short(self):
        return False

    solution = adopt = progress = lambda *_: None


def audit(random):
    """Solves an instance with every search, and judges each fact. Returns who took facts of which strength."""
    instance, size, taken = mirrored(random), random.choice((1, 2, 4)), Counter()
    sign = 0 if instance.objective is None else -1 if instance.objective.maximize else 1
    costs = {solution: sign * (cost or 0) for solution, cost in brute_force.solutions(instance)}
    least = min(costs.values(), default=None)
    survivors = [solution for solution, cost in costs.items() if cost == least]

    def judge(shared, facts):
        better = [solution for solution, cost in costs.items() if shared.cost is None or cost < shared.cost]
        if facts.strength is not Strength.SOME_BEST:
            assert all(keeps(facts, one) for one in (costs if facts.strength is Strength.EVERY_SOLUTION else better))
        if better:
            survivors[:] = [solution for solution in survivors if keeps(facts, solution)]
            assert survivors

    def judged_offer(exchange, subsolver, search, facts):
        judge(exchange.shared, facts)
        with mock.patch.object(search, "forget_for", wraps=search.forget_for) as forget:
            offer(exchange, subsolver, search, facts)
        if forget.called:
            assert search.name not in TAKE_NONE and facts.strength >= WEAKEST_TAKEN.get(search.name, 0)
            taken[search.name, facts.strength] += 1

    offer, workers = Exchange.offer, []
    workers += [Worker(rank, size, workers, random) for rank in range(size)]
    shares = {f"auto.{name}": random.choice(("0.2", "1", "20")) for name in ("mac", "learning", "lp", "cores", "lns")}
    settings = Settings(seed=random.randrange(99), parameters=shares)
    tiny = {"TURN": random.choice((40, 400)), "SOLUTION_WORK": 0, "PROBING_AFTER": 2, "EXCHANGE_TURNS": 2}
    try:
        problem = load(instance, "off", hint=random.choice(((), random.choices(range(SIZE), k=COUNT)))).problem
        networks = [Networks(problem, keeps_all=False) for _ in workers]
    except Unsatisfiable:
        assert not costs
        return taken
    with (
        mock.patch.multiple(scheduler, **tiny, is_outgrown=lambda *_: False),
        mock.patch.object(subsolvers, "BUILD_PRICE", 0),
        mock.patch.object(Exchange, "offer", judged_offer),
    ):
        portfolios = [
            scheduler.Portfolio(own, choose_subsolvers(settings, problem, one.rank, size), settings, sign, one, one)
            for one, own in zip(workers, networks, strict=True)
        ]
        while not (current := random.choice(portfolios)).take_turn():
            pass
    assert current.shared.cost == least if sign else current.solutions == bool(costs)
    return taken


@given(randoms)
def test_each_fact_keeps_what_it_promises(random):
    audit(random)


@pytest.mark.skipif(INTERPRETED, reason="too many runs for Python")
def test_those_runs_pass_facts_of_every_strength():
    taken = sum((audit(Random(seed)) for seed in range(25)), Counter())
    assert {*(("mac", strength) for strength in Strength), ("lns", Strength.EVERY_SOLUTION)} <= taken.keys()


def give(search, facts):
    Exchange(None, None, None, None).offer(subsolvers.Subsolver(None, 1, None), search, facts)


def switched_pigeons(random):
    """Around a hub, nests of three pigeons. While a nest's switch is on, some values of the hub leave it two holes.

    Propagation does not see that, so a good that was found with the switch off can be false once it is on.
    """
    nests, constraints = random.randint(2, 4), []
    for switch in range(1, 1 + 4 * nests, 4):
        pigeons, is_narrow = range(switch + 1, switch + 4), Call("lt", (Variable(0), random.randint(1, 3)))
        constraints += [forms.Intension(Call("ne", tuple(map(Variable, pair)))) for pair in combinations(pigeons, 2)]
        for pigeon in pigeons:
            tests = Call("eq", (Variable(switch), 1)), is_narrow, Call("eq", (Variable(pigeon), 2))
            constraints.append(forms.Intension(Call("not", (Call("and", tests),))))
    return instance_of([range(4), *[range(2), range(3), range(3), range(3)] * nests], constraints), nests


def btd_under_weak_facts(random):
    """One switch is turned on, which keeps the solutions in which the hub is 3."""
    instance, nests = switched_pigeons(random)
    settings = Settings(heuristic="lex", value_heuristic="min", parameters={"btd.decomposition": "min-fill"})
    search, switches = BtdSearch(build_network(instance), settings), [*range(1, 1 + 4 * nests, 4)]
    while (step := search.advance(random.choice((1, 30)))) is Step.PAUSED:
        if switches and search.btd.goods.recorded:
            give(search, Facts(Strength.SOME_BEST, [make_atom(random.choice(switches), EQ, 1)], []))
            switches.clear()
    assert step is Step.SOLUTION


@given(randoms)
def test_btd_forgets_the_goods_that_a_weak_fact_may_break(random):
    btd_under_weak_facts(random)


def test_a_false_good_is_an_error_and_no_proof():
    with mock.patch.object(BtdSearch, "forget_for"), pytest.raises(ImpossibleState, match="cannot rebuild"):
        for seed in range(20):
            btd_under_weak_facts(Random(seed))


@fewer
@given(randoms)
def test_btd_keeps_its_goods_under_facts_that_keep_every_solution(random):
    instance = tree_like(random, clusters=3)
    solutions = Outcome(instance, search="mac", solution_limit=500).solutions
    if not 0 < len(solutions) < 500:
        return
    unused = [(x, v) for x, values in enumerate(zip(*solutions, strict=True)) for v in range(3) if v not in values]
    search = BtdSearch(build_network(instance), Settings())
    while (step := search.advance(30)) is Step.PAUSED:
        if unused and (top := search.btd.goods.top) > 1:
            give(search, Facts(Strength.EVERY_SOLUTION, [make_atom(unused[-1][0], NE, unused.pop()[1])], []))
            assert search.btd.goods.top == top
    assert step is Step.SOLUTION


@pytest.mark.parametrize(("strength", "count"), [(Strength.SOME_BEST, 6), (Strength.EVERY_SOLUTION, 2)])
def test_a_count_takes_only_facts_that_keep_every_solution(strength, count):
    instance = instance_of([range(3)] * 2, [forms.AllDifferent((Variable(0), Variable(1)))])
    search = MacSearch(build_network(instance), Settings(count=True))
    give(search, Facts(strength, [make_atom(0, GE, 2)], []))
    while search.advance(10**6) is not Step.EXHAUSTED:
        pass
    assert search.solutions == count


def test_a_fact_does_not_move_an_unused_variable_into_a_gap():
    instance = instance_of([range(2), range(2), (0, 5, 10**9)], [forms.AllDifferent((Variable(0), Variable(1)))])
    search = MacSearch(networks_of(instance).build(False), Settings())
    give(search, Facts(Strength.SOME_BEST, [make_atom(2, GE, 1)], [[make_atom(2, GE, 2) ^ 1]]))
    assert search.advance(10**6) is Step.SOLUTION and search.network.solution()[2] in (0, 5, 10**9)


class Pair:
    """A portfolio's exchange with two subsolvers, the second of which has moved on to a later stage, and a team."""

    def __init__(self, instance):
        networks, self.sent = networks_of(instance), []
        self.pool = subsolvers.Pool(networks, [(LNS, 1), (MAC, 1)], Settings(), print)
        self.pool.start(self.pool.subsolvers[1])
        self.pool.move_on(Stage(networks, is_first=False))
        self.old, self.new = self.pool.subsolvers
        self.old.search, self.new.search = (MacSearch(networks.build(False), Settings()) for _ in range(2))
        self.shared, self.inbox = SharedState(1), []
        self.exchange = Exchange(self.shared, self.pool, None, self)

    def send(self, update):
        self.sent.append(update)

    def receive(self):
        return self.inbox

    def lows_once_told(self):
        for subsolver in (self.old, self.new):
            self.exchange.tell(subsolver, subsolver.search)
        return [subsolver.search.engine.domains[0].low for subsolver in (self.old, self.new)]


DIFFERENT = instance_of([range(5)] * 2, [forms.AllDifferent((Variable(0), Variable(1)))])
ABOVE_ONE = make_atom(0, GE, 2)


def test_facts_of_a_later_stage_stay_there():
    pair = Pair(DIFFERENT)
    pair.new.search.messages = lambda: [("mac", "about the later stage")]
    pair.exchange.publish(pair.new, pair.new.search, [ABOVE_ONE], [[ABOVE_ONE ^ 1]])
    pair.exchange.post_messages(pair.new, pair.new.search)
    assert len(pair.shared.facts) == 1 and pair.lows_once_told()[0] == 0 and not pair.sent


def test_facts_of_the_first_stage_do_not_reach_a_later_one():
    pair = Pair(DIFFERENT)
    pair.exchange.publish(pair.old, pair.old.search, [ABOVE_ONE], [])
    pair.inbox.append(TeamMessage(facts=Facts(Strength.EVERY_SOLUTION, [make_atom(0, GE, 1)], [[ABOVE_ONE ^ 1]])))
    pair.exchange.hear_team()
    assert pair.lows_once_told() == [2, 0] and len(pair.sent) == 1


def test_what_follows_from_passing_over_a_cost_too_large_to_tell_stays_in_the_worker():
    pair = Pair(DIFFERENT)
    pair.shared.passed_over = ObjectiveVariable(0, saturation=3)
    assert pair.exchange.strength_of(pair.old, pair.old.search) is Strength.EVERY_BETTER
    pair.exchange.publish(pair.old, pair.old.search, [ABOVE_ONE], [])
    assert [update.facts for update in pair.sent] == [None]
