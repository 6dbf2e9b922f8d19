"""Core-guided search alone, against brute force. Its bound is checked at every pause."""

from itertools import combinations
from unittest import mock

import pytest
from hypothesis import given

from tests.portfolio.test_learning_and_portfolio import FORGETFUL, best_by_mac, fewer
from tests.support import brute_force
from tests.support.forms import randoms
from tests.support.harder_instances import packing
from tests.support.instances import instance_of, networks_of
from xcsp_parser import constraints as forms
from xcsp_parser.instance import Objective
from xcsp_parser.terms import Call, Condition, Variable
from xcsp_solver.engine.control import root_minimum
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.search.base import Step
from xcsp_solver.search.cores import search as cores
from xcsp_solver.settings import Settings


def covering(random):
    """Sums that keep the terms from their best values, some of which lie far apart."""
    x, unit = tuple(map(Variable, range(random.randint(2, 5)))), random.choice((1, 1, 7, 2**38))
    domains = [[unit * value for value in random.sample(range(-1, 5), random.randint(2, 4))] for _ in x]
    signs, constraints = [random.choice((1, 1, -1)) for _ in x], []
    for _ in range(random.randint(1, 5)):
        members = random.sample(range(len(x)), random.randint(2, min(len(x), 3)))
        weights = [signs[i] * random.randint(1, 3) for i in members]
        limit = sum(a * random.choice(domains[i]) for a, i in zip(weights, members, strict=True))
        constraints.append(forms.Sum(tuple(x[i] for i in members), tuple(weights), Condition("ge", limit)))
    costs = tuple(sign * random.choice((1, 1, 2, 3, 10)) for sign in signs)
    return instance_of(domains, constraints, Objective(False, random.choice(("sum", "sum", "maximum")), x, costs))


def independent_set(random):
    """Cliques of exclusions, and triples that need counting."""
    x = tuple(map(Variable, range(7)))
    scopes = [pair for pair in combinations(x, 2) if random.random() < 0.35] + random.sample([*combinations(x, 3)], 8)
    constraints = [forms.Intension(Call("or", tuple(Call("eq", (y, 0)) for y in scope))) for scope in scopes]
    heaviest = random.choice((1, 3, 20))
    return instance_of([(0, 1)] * 7, constraints, Objective(True, "sum", x, [random.randint(1, heaviest) for _ in x]))


@pytest.mark.parametrize("make", [covering, independent_set])
@given(randoms)
def test_cores_prove_the_optimum(make, random):
    instance = make(random)
    best = max if instance.objective.maximize else min
    optimum, costs = best((cost for _, cost in brute_force.solutions(instance)), default=None), [None]
    limits = {
        "MAX_STEPS": random.choice((1, 3, 100)),
        "MOST_SPARE": random.choice((0, 2, 100)),
        "MOST_TOTALS": random.choice((1, 100, 100)),
        "EXCLUSION_WORK": random.choice((0, 10**6)),
        "STRATUM_CONFLICTS": random.choice((0, 100)),
    }
    with mock.patch.multiple(cores, **limits):
        try:
            search = cores.core_search(networks_of(instance), Settings())
        except Unsatisfiable:
            assert optimum is None
            return
        objective_var = search.network.objective_var
        while (step := search.advance(20_000)) is not Step.EXHAUSTED:
            costs += [objective_var.cost(search.network.objective_value())] if step is Step.SOLUTION else []
            if optimum not in costs:
                assert best(
                    objective_var.cost(root_minimum(search.engine, objective_var.index)), optimum
                ) == objective_var.cost(root_minimum(search.engine, objective_var.index))
    assert costs[-1] == optimum


@fewer
@given(randoms)
def test_cores_agree_with_mac_beyond_brute_force(random):
    instance = packing(random)
    search, costs = cores.core_search(networks_of(instance), Settings(parameters=FORGETFUL)), [None]
    network = search.network
    while (step := search.advance(5000)) is not Step.EXHAUSTED:
        assert not search.has_given_up
        costs += [network.objective_var.cost(network.objective_value())] if step is Step.SOLUTION else []
    assert costs[-1] == best_by_mac(instance)[1]
