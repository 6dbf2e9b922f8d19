from itertools import product
from unittest import mock

import numpy as np
from hypothesis import given

from tests.support.forms import randoms
from tests.support.instances import instance_of, networks_of
from xcsp_parser import constraints as forms
from xcsp_parser.terms import Condition, Variable
from xcsp_solver.constraints.linear import chains
from xcsp_solver.problem.errors import Unsatisfiable

COUNT, SIZE = 5, 6


def precedences(arcs):
    rows = [forms.Sum((Variable(x), Variable(y)), (1, -1), Condition("le", -gap)) for x, y, gap in arcs]
    return instance_of([range(SIZE)] * COUNT, rows)


@given(randoms)
def test_the_bounds_are_exact_without_cycles_and_sound_with_them(random):
    order, has_cycles = random.sample(range(COUNT), COUNT), random.random() < 0.3
    pairs = [random.sample(range(COUNT), 2) for _ in range(5)]
    arcs = [(*(order[i] for i in (pair if has_cycles else sorted(pair))), random.randint(-1, 2)) for pair in pairs]
    points = np.array([*product(range(SIZE), repeat=COUNT)])
    points = points[np.all([points[:, x] + gap <= points[:, y] for x, y, gap in arcs], axis=0)]
    try:
        problem = networks_of(precedences(arcs)).problem
        with mock.patch.object(chains, "LONG_CHAIN", 1):
            chains.tighten_along_chains(problem, problem.domains)
    except Unsatisfiable:
        assert not len(points)
        return
    lows, highs = problem.domains.lows[:COUNT], problem.domains.highs[:COUNT]
    assert ((lows <= points) & (points <= highs)).all()
    assert has_cycles or (lows.tolist(), highs.tolist()) == (points.min(axis=0).tolist(), points.max(axis=0).tolist())
