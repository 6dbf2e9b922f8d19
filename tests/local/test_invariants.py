"""The invariant graph against the checker."""

import itertools
from random import Random
from unittest import mock

import numpy as np
import pytest
from hypothesis import given

from tests.support import brute_force
from tests.support.forms import randoms
from tests.support.instances import instance_of
from tests.support.invariant_graphs import KINDS, MEASURED_KINDS, begin, varied_instance, violations, visit
from xcsp_parser.constraints import Extension, Intension, Sum, Table
from xcsp_parser.instance import Objective
from xcsp_parser.terms import Call, Condition, Variable
from xcsp_solver.constraints.table import functions
from xcsp_solver.constraints.table import violation as tables
from xcsp_solver.loading import load
from xcsp_solver.local import invariants, layout
from xcsp_solver.local.translation import build_invariant_graph
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.problem.totals import with_objective_variable


def _graph_of(instance, level="off"):
    try:
        problem = with_objective_variable(load(instance, level).problem)
    except Unsatisfiable:
        return None, None
    return problem, build_invariant_graph(problem)


def _compare(instance, random, grids=(1, functions.MAX_GRID), levels=("off", "safe")):
    """A slack variable is at its best, so a point has the best cost of the solutions that extend it."""
    with (
        mock.patch.object(tables, "MAX_GRID", grid := random.choice(grids)),
        mock.patch.object(functions, "MAX_GRID", grid),
        mock.patch.object(layout, "MIN_TESTS", random.choice((1, 3))),
    ):
        problem, g = _graph_of(instance, random.choice(levels))
    if g is None or g.variables.max() >= problem.declared_count:
        return None
    sign, costs = -1 if instance.objective and instance.objective.maximize else 1, {}
    for values, cost in brute_force.solutions(instance):
        costs.setdefault(tuple(values[x] for x in g.variables), []).append(sign * (cost or 0))
    points = list(itertools.product(*(problem.domains[x].values.tolist() for x in g.variables)))
    begin(g)
    for point in points:
        visit(g, point, random.choice(points))
        visit(g, random.choice(points), random.choice(points), stays=False)
        values = g.nodes.column("value")
        assert (violations(g) >= 0).all() and (g.lows <= values).all() and (values <= g.highs).all()
        assert violations(g).any() == (point not in costs), point
        if instance.objective and point in costs:
            assert sign * (problem.objective.sign * values[g.objective] + problem.objective.offset) == min(costs[point])
    return g


@given(randoms)
def test_the_points_without_violation_are_the_solutions(random):
    for _ in range(5):
        _compare(varied_instance(random), random)


@pytest.mark.parametrize("kind", dict.fromkeys(KINDS))
def test_every_kind_has_an_invariant_graph(kind):
    built = [g for seed in range(12) if (g := _compare(varied_instance(Random(seed), [kind], 100), Random(seed)))]
    assert built
    if kind in MEASURED_KINDS:
        assert any(invariants.MEASURED in g.nodes.column("kind") for g in built)


def test_a_makespan_is_computed_from_the_rows_that_push_it():
    x, y, end = map(Variable, range(3))
    rows = [Intension(Call("le", (Call("add", (start, length)), end))) for start, length in ((x, 30), (y, 20))]
    _, g = _graph_of(instance_of([range(2000)] * 3, rows, Objective(False, "sum", (end,), (1,))))
    assert np.asarray(g.variables).tolist() == [0, 1]
    begin(g)
    visit(g, (5, 100), (0, 0))
    assert g.nodes[g.objective].value == 120


def _inputs(instance):
    """Those of its graph without presolve, once that has been held to brute force."""
    _compare(instance, Random(0), grids=[functions.MAX_GRID], levels=["off"])
    return np.asarray(_graph_of(instance)[1].variables).tolist()


@given(randoms)
def test_the_key_of_a_table_defines_its_other_columns(random):
    """Some tuples of the key have no row."""
    keys = random.sample(list(itertools.product(range(3), range(4))), random.randint(9, 12))
    rows = np.array([(*key, random.randrange(5), random.randrange(3)) for key in keys])
    table = Extension(tuple(map(Variable, range(4))), Table(rows, True, False))
    objective = Objective(False, "sum", (Variable(2), Variable(3)), (1, -2))
    assert _inputs(instance_of([range(3), range(4), range(5), range(3)], [table], objective)) == [0, 1]


@given(randoms)
def test_deviations_from_a_target_are_computed(random):
    terms = tuple(map(Variable, range(4)))
    sign, lows = random.choice((1, -1)), [random.randrange(3) for _ in range(2)]
    target = Sum(terms, (2 * sign, 3 * sign, sign, -sign), Condition("eq", sign * random.randrange(3, 12)))
    objective = Objective(False, "sum", terms, (1, -1, random.randint(1, 9), random.randint(1, 9)))
    domains = [range(4), range(4), *(range(low, low + random.randint(4, 9)) for low in lows)]
    assert _inputs(instance_of(domains, [target], objective)) == [0, 1]


def test_starts_that_push_each_other_are_searched_and_their_order_is_not():
    starts = tuple(map(Variable, range(3)))

    def before(first, second):
        return Call("le", (Call("add", (first, 30)), second))

    apart = [Intension(Call("or", (before(a, b), before(b, a)))) for a, b in itertools.combinations(starts, 2)]
    _, g = _graph_of(instance_of([range(2000)] * 3, apart, Objective(False, "sum", starts, (1, 2, 3))))
    assert np.asarray(g.variables).tolist() == [0, 1, 2]
