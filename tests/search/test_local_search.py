"""The landscape against the checker, and local search against brute force."""

import itertools

import numpy as np
from hypothesis import given

from tests.search.test_learning_and_portfolio import best_by_mac, fewer
from tests.support import brute_force
from tests.support.forms import randoms
from tests.support.harder_instances import packing
from tests.support.instances import instance_of, networks_of
from tests.support.solving import mixed_instance
from xcsp_parser.constraints import AllDifferent
from xcsp_parser.instance import Objective
from xcsp_parser.terms import Variable
from xcsp_solver.check import check_solution
from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.jit import INTERPRETED, Ints, entry
from xcsp_solver.loading import load
from xcsp_solver.problem.totals import with_goal_variable
from xcsp_solver.search.base import Step
from xcsp_solver.search.local.landscape import Landscape, assign, evaluate_all, keep, undo, update
from xcsp_solver.search.local.reading import build_landscape
from xcsp_solver.search.local.search import local_search
from xcsp_solver.search.settings import Settings


@entry
def _begin(g: Landscape) -> None:
    evaluate_all(g)


@entry
def _visit(g: Landscape, values: Ints, stays: bool) -> None:
    for index in range(g.input_count):
        assign(g, index, values[index])
    update(g)
    if stays:
        keep(g)
    else:
        undo(g)


@given(randoms)
def test_the_points_without_violation_are_the_solutions(random):
    for _ in range(5):
        instance = mixed_instance(random, random.random() < 0.5, room=200)
        try:
            loaded = load(instance, random.choice(("off", "safe")))
            problem = with_goal_variable(loaded.problem)
        except Unsatisfiable:
            continue
        if (g := build_landscape(problem)) is not None and g.variables.max() < problem.declared_count:
            _compare(instance, problem, g, random)


def _compare(instance, problem, g, random):
    costs = {tuple(values[x] for x in g.variables): cost for values, cost in brute_force.solutions(instance)}
    listed = [problem.domains[x].values.tolist() for x in g.variables]
    points = list(itertools.product(*listed))
    _begin(g)
    for point in points:
        _visit(g, np.array(point), True)
        _visit(g, np.array(random.choice(points)), False)
        values = g.nodes.column("value")
        assert (values[g.nodes.column("is_violation")] >= 0).all()
        assert values[g.nodes.column("is_violation")].any() == (point not in costs), point
        if instance.objective and point in costs:
            assert problem.objective.sign * values[g.objective] + problem.objective.offset == costs[point]


def _anneal_briefly(instance):
    """Run as Python, this also checks every index."""
    try:
        search = local_search(networks_of(instance), Settings())
    except Unsatisfiable:
        return None
    if search is None or search.advance(20_000) is not Step.SOLUTION:
        return None
    values = search.network.solution()[: len(instance.domain_of)].tolist()
    assert check_solution(instance, values).valid
    return values


@given(randoms)
def test_what_annealing_finds_is_a_solution(random):
    _anneal_briefly(mixed_instance(random, random.random() < 0.5))


def test_moves_pass_over_constants():
    x = tuple(map(Variable, range(5)))
    instance = instance_of([[0], [1], *[range(5)] * 3], [AllDifferent(x)], Objective(False, "sum", x, (0, 0, 1, 2, 3)))
    assert _anneal_briefly(instance) == [0, 1, 4, 3, 2]


@fewer
@given(randoms)
def test_annealing_reaches_the_optimum(random):
    instance = packing(random, 5 if INTERPRETED else 9)
    optimum = best_by_mac(instance)[1]
    if optimum is None:
        return
    search, cost = local_search(networks_of(instance), Settings()), None
    network = search.network
    for _ in range(20_000):
        if cost != optimum and search.advance(20_000) is Step.SOLUTION:
            cost = network.goal.cost(network.objective_value())
    assert (cost, search.rejections) == (optimum, 0)
