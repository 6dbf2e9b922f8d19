"""Greedy constructions: each gives what its plan promises, and none is trusted to find a solution."""

from random import Random

import pytest
from hypothesis import given

from tests.portfolio.test_learning_and_portfolio import best_by_mac, fewer
from tests.search.lns.test_search import arcs, declared, grid, strip, tiered, tour
from tests.support.forms import randoms
from tests.support.harder_instances import shop
from tests.support.instances import instance_of, networks_of
from xcsp_parser import constraints as forms
from xcsp_parser.instance import Objective
from xcsp_parser.terms import Call, Condition, Variable
from xcsp_solver.check import check_solution
from xcsp_solver.problem.atoms import BEYOND
from xcsp_solver.search.lns.constructions import FIRST_CREDIT, Constructions, greedy_plans
from xcsp_solver.search.lns.dives import EARLIEST, GREEDY, HOPED, IN_ORDER
from xcsp_solver.search.lns.search import lns_search
from xcsp_solver.settings import Settings


def _cost_of_dive(instance, choose, cutoff=BEYOND):
    """With the plan that `choose` picks from all the greedy ones. None if the dive finds no solution."""
    search = lns_search(networks_of(instance), Settings())
    search.engine.work_limit = 2**60
    list(search._run_dive(choose(greedy_plans(search.network)), 15, cutoff))
    if search.best.objective == BEYOND:
        return None
    values, objective = search.solution()
    verdict = check_solution(instance, values[: len(instance.domain_of)].tolist())
    assert verdict.valid and verdict.cost == search.network.objective_var.cost(objective)
    return verdict.cost


def _first(choice, value):
    return lambda plans: next(plan for plan in plans if (plan.choice, plan.value) == (choice, value))


@pytest.mark.parametrize("make", [shop, tour, grid, strip, arcs, tiered])
@fewer
@given(randoms)
def test_what_any_of_them_finds_is_a_solution(make, random):
    instance = make(random)
    if best_by_mac(instance)[0] is not None:
        _cost_of_dive(instance, random.choice)


def _suppliers(random, count=12):
    """Each client takes one of 7 suppliers, at its own prices."""
    x, costs = tuple(map(Variable, range(count))), tuple(map(Variable, range(count, 2 * count)))
    prices = [tuple(random.sample(range(50), 7)) for _ in x]
    lookups = [forms.Element(row, y, Condition("eq", cost)) for row, y, cost in zip(prices, x, costs, strict=True)]
    instance = instance_of(
        [range(7)] * count + [range(50)] * count, lookups, Objective(False, "sum", costs, (1,) * count)
    )
    return declared(instance, range(count), range(count, 2 * count)), sum(map(min, prices))


@pytest.mark.parametrize("value", [GREEDY, HOPED])
def test_independent_choices_are_each_the_cheapest(value):
    instance, optimum = _suppliers(Random(0))
    assert _cost_of_dive(instance, _first(IN_ORDER, value)) == optimum


def test_a_dive_gives_nothing_that_does_not_beat_its_cutoff():
    instance, optimum = _suppliers(Random(0))
    assert _cost_of_dive(instance, _first(IN_ORDER, GREEDY), cutoff=optimum) is None


def test_each_task_takes_the_machine_on_which_it_starts_first():
    """Twelve tasks of length 100 on four machines end at 300."""
    machines, starts = tuple(map(Variable, range(12))), tuple(map(Variable, range(12, 24)))

    def before(i, j):
        return Call("le", (Call("add", (starts[i], 100)), starts[j]))

    pairs = [(Call("ne", (machines[i], machines[j])), before(i, j), before(j, i)) for i in range(12) for j in range(i)]
    makespan = Objective(False, "maximum", tuple(Call("add", (start, 100)) for start in starts), (1,) * 12)
    apart = [forms.Intension(Call("or", ways)) for ways in pairs]
    instance = declared(instance_of([range(4)] * 12 + [range(2000)] * 12, apart, makespan), range(12), range(12, 24))
    assert _cost_of_dive(instance, _first(EARLIEST, GREEDY)) == 300


def test_failures_wait_for_other_work_to_pay_for_them():
    constructions = Constructions(lns_search(networks_of(tour(Random(0))), Settings()).network)
    assert constructions.next_due()
    constructions.note_failure(FIRST_CREDIT + 1000)
    assert constructions.next_due() is None
    constructions.note_other_work(3000)
    assert constructions.next_due()
