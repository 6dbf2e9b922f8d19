"""Each neighbourhood alone, and the walk among local optima, against MAC."""

from dataclasses import replace
from itertools import pairwise
from random import Random
from unittest import mock

import numpy as np
import pytest
from hypothesis import given

from tests.portfolio.test_learning_and_portfolio import best_by_mac, fewer
from tests.support.forms import randoms
from tests.support.harder_instances import packing, shop
from tests.support.instances import instance_of, networks_of
from tests.support.solving import Outcome
from xcsp_parser import constraints as forms
from xcsp_parser.instance import Declaration, Instance, Objective
from xcsp_parser.terms import Call, Condition, Variable
from xcsp_solver.check import check_solution
from xcsp_solver.search.base import Step
from xcsp_solver.search.lns import constructions
from xcsp_solver.search.lns import search as lns
from xcsp_solver.search.lns.candidates import candidate_sets
from xcsp_solver.search.lns.neighbourhoods import crossover
from xcsp_solver.search.lns.pool import SIZE, Pool, Solution
from xcsp_solver.settings import Settings


def tour(random, count=8):
    x, costs = tuple(map(Variable, range(count))), tuple(map(Variable, range(count, 2 * count)))
    rows = [tuple(random.randrange(9) for _ in x) for _ in x]
    arcs = [
        forms.Element(row, successor, Condition("eq", cost))
        for row, successor, cost in zip(rows, x, costs, strict=True)
    ]
    domains = [[j for j in range(count) if j != i] for i in range(count)] + [range(9)] * count
    instance = instance_of(domains, [forms.Circuit(x), *arcs], Objective(False, "sum", costs, (1,) * count))
    return declared(instance, np.arange(count), np.arange(count, 2 * count))


def grid(random):
    return declared(packing(random, 9), np.arange(9).reshape(3, 3))


def strip(random, count=4):
    x, y = (tuple(map(Variable, range(first, first + count))) for first in (0, count))
    sizes = tuple((random.randint(1, 3), random.randint(1, 2)) for _ in x)
    ends = tuple(Call("add", (start, size[0])) for start, size in zip(x, sizes, strict=True))
    boxes = forms.NoOverlap(tuple(zip(x, y, strict=True)), sizes, True)
    return instance_of([range(10)] * count + [range(2)] * count, [boxes], Objective(False, "sum", ends, (1,) * count))


def declared(instance, *arrays):
    declarations = tuple(Declaration(f"x{i}", np.array(array)) for i, array in enumerate(arrays))
    return Instance(declarations, instance.domains, instance.domain_of, instance.constraints, instance.objective)


def arcs(random, count=5):
    """An assignment, as a matrix of 0/1 variables."""
    x = np.arange(count * count).reshape(count, count)
    ones = [
        forms.Sum(tuple(map(Variable, line)), (1,) * count, Condition("eq", 1)) for line in [*x.tolist(), *x.T.tolist()]
    ]
    costs = Objective(False, "sum", tuple(map(Variable, range(x.size))), tuple(random.randrange(1, 30) for _ in x.flat))
    return declared(instance_of([range(2)] * x.size, ones, costs), x)


def tiered(random):
    instance = packing(random, 9)
    weights = (*(1000 * random.randint(1, 2) for _ in range(3)), *(random.randint(-3, 3) or 1 for _ in range(6)))
    return replace(instance, objective=Objective(False, "sum", instance.objective.terms, weights))


def _started(instance):
    """At a poor solution, which only its neighbourhoods can improve."""
    first = Outcome(instance, search="mac", value_heuristic="max")
    with mock.patch.object(constructions, "greedy_plans", return_value=[]):
        search = lns.lns_search(networks_of(instance), Settings())
    objective_var = search.network.objective_var
    search.adopt_solution(np.array(first.solutions[0]), (first.costs[0] - objective_var.offset) // objective_var.sign)
    return search, first.costs[0]


def _neighbourhoods(search, name):
    search.context.pool.add(search.current.saved())
    search.context.candidate_sets = candidate_sets(search.context)
    return [one for kind in (*lns.KINDS, crossover.neighbourhoods) for one in kind(search.context) if name in str(one)]


def _descend(instance, search, cost):
    optimum, sign = best_by_mac(instance)[1], -1 if instance.objective.maximize else 1
    for _ in range(300):
        if cost != optimum and search.advance(10**6) is Step.SOLUTION:
            verdict = check_solution(instance, search.solution()[0][: len(instance.domain_of)].tolist())
            assert verdict.valid and sign * verdict.cost < sign * cost
            cost = verdict.cost
    assert cost == optimum


@fewer
@given(randoms)
def test_neighbourhoods_reach_the_optimum(random):
    instance = random.choice((shop, tour, strip))(random)
    with mock.patch.multiple(lns, PATIENCE=random.choice((1, 100)), FIRST_CYCLE=10):
        _descend(instance, *_started(instance))


@pytest.mark.parametrize(
    ("name", "make"),
    [
        *((name, grid) for name in ("at_random", "segment", "near_values", "by_propagation", "crossover", "slices")),
        *((name, grid) for name in ("around_a_variable", "whole_constraints", "around_costs")),
        ("routes", tour),
        *((name, arcs) for name in ("arcs", "bins by axis 0", "bins by axis 1")),
        *((name, make) for name in ("at random on tasks", "in a window") for make in (shop, strip)),
    ],
)
def test_each_neighbourhood_does_so_alone(name, make):
    instance = make(Random(3))
    search, cost = _started(instance)
    assert cost != best_by_mac(instance)[1]
    alone = _neighbourhoods(search, name)
    with mock.patch.multiple(lns, KINDS=[lambda _: alone], CROSSOVERS=0):
        _descend(instance, search, cost)


@pytest.mark.parametrize("make", [shop, strip])
@fewer
@given(randoms)
def test_the_kept_orders_hold_in_the_current_solution(make, random):
    search, _ = _started(make(random))
    start, length, later = search.context.values[_neighbourhoods(search, "on tasks")[0].propose(1).arcs].T
    assert len(start) and (start + length <= later).all()


@pytest.mark.parametrize("make", [shop, tour, strip, arcs, tiered])
@fewer
@given(randoms)
def test_it_dives_for_its_own_first_solution(make, random):
    instance = make(random)
    search = lns.lns_search(networks_of(instance), Settings(seed=random.randrange(9)))
    step = next(step for _ in range(1000) if (step := search.advance(10**6)) is not Step.PAUSED)
    if best_by_mac(instance)[0] is None:
        assert step is Step.EXHAUSTED
    else:
        values, objective = search.solution()
        verdict = check_solution(instance, values[: len(instance.domain_of)].tolist())
        assert verdict.valid and verdict.cost == search.network.objective_var.cost(objective)


def test_it_works_on_the_heavy_tier_first():
    search, _ = _started(instance := tiered(Random(3)))
    heavy, whole = search.tiers
    assert search.current.values[heavy.aim] * 1000 == np.dot(
        instance.objective.coefficients[:3], search.current.values[:3]
    )
    search.advance(1)
    assert search.tier is heavy and whole.aim == search.network.objective_var.index
    _descend(instance, *_started(instance))


def test_it_leaves_a_heavy_tier_whose_gains_cost_more_than_they_bring():
    """Closing a site saves 20, and costs its client 60."""
    sites, costs = tuple(map(Variable, range(8))), tuple(map(Variable, range(8, 16)))
    links = [forms.Sum(pair, (60, 1), Condition("ge", 60)) for pair in zip(sites, costs, strict=True)]
    objective = Objective(False, "sum", sites + costs, (20,) * 8 + (1,) * 8)
    instance = instance_of([range(2)] * 8 + [range(61)] * 8, links, objective)
    search = lns.lns_search(networks_of(instance), Settings())
    search.adopt_solution(np.array([1] * 8 + [0] * 8), 160)
    search._add_neighbourhoods()
    search.engine.work_limit = 2**60
    list(search._descend(search.tiers[:1]))
    assert len(search.tiers) == 2 and search.batches.rounds and search.current.objective == 160


def test_it_accepts_worse_solutions_but_keeps_the_best():
    search, _ = _started(instance := tour(Random(2)))
    costs = [search.advance(10**5) and search.current.objective for _ in range(150)]
    assert any(later > earlier for earlier, later in pairwise(costs))
    assert min(costs) >= search.best.objective == best_by_mac(instance)[1]


def test_the_pool_keeps_the_best_of_those_that_differ():
    pool, generator = Pool(), np.random.default_rng(0)
    for objective in range(20, 0, -1):
        pool.add(Solution(objective, values := generator.integers(9, size=50), None))
    pool.add(Solution(0, np.append(values[:-1], 9), None))
    assert [solution.objective for solution in pool.solutions] == [0, *range(2, SIZE + 1)]


def test_pools_hear_of_each_others_cycles():
    (writer, _), (reader, _) = _started(instance := tour(Random(2))), _started(instance)
    with mock.patch.multiple(lns, PATIENCE=1, FIRST_CYCLE=3):
        while not (messages := [*writer.messages()]):
            writer.advance(10**5)
    [(name, message)] = messages
    reader.read_message(message)
    [heard] = reader.context.pool.solutions
    verdict = check_solution(instance, heard.values[: len(instance.domain_of)].tolist())
    assert name == reader.name and verdict.valid and verdict.cost == reader.network.objective_var.cost(heard.objective)
    assert not [*writer.messages()]
