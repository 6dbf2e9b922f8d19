"""Each rule alone, and all together, against brute force and through postsolve."""

from collections import Counter
from dataclasses import replace
from itertools import product
from random import Random
from unittest import mock

import pytest
from hypothesis import given, settings

from tests.presolve import shapes
from tests.support import brute_force
from tests.support.forms import randoms
from tests.support.instances import instance_of, network_solutions, problem_solutions
from tests.support.solving import mixed_instance
from xcsp_parser.constraints import STAR
from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.flatten.instance import flatten
from xcsp_solver.presolve.driver import apply_rules
from xcsp_solver.presolve.rule import all_rules
from xcsp_solver.presolve.rules import diagrams, row_pairs, stars, tangled_parities
from xcsp_solver.presolve.workspace import Workspace

RULES = {rule.name: rule for rule in all_rules()}
PREPARED_BY = {"common_definitions": "equal_variables"}  # flattening has shared all that was equal from the start


@pytest.fixture(autouse=True, scope="module")
def small_things_count_as_large():
    with (
        mock.patch.multiple(diagrams, MIN_ROWS=4, ROWS_PER_ARC=0.1),
        mock.patch.object(stars, "MIN_ROWS", 4),
        mock.patch.object(row_pairs, "FEWEST_VALUES", 3),
        mock.patch.multiple(tangled_parities, FEWEST_ROWS=2, LEAST_OVERLAP=1),
    ):
        yield


def assert_keeps_enough(instance, found, keeps_all):
    expected = dict(brute_force.solutions(instance))
    assert found.items() <= expected.items()
    if keeps_all:
        assert found == expected
    best = max if instance.objective and instance.objective.maximize else min
    assert best(found.values(), key=lambda cost: cost or 0, default="none") == best(
        expected.values(), key=lambda cost: cost or 0, default="none"
    )


def apply_alone(name, instance, keeps_all, learning):
    """The solutions that are left, and whether the rule fired."""
    fired = Counter()
    try:
        work = Workspace(flatten(instance), keeps_all)
        apply_rules(work, [RULES[PREPARED_BY[name]]] if name in PREPARED_BY else [], fired)
        apply_rules(work, [RULES[name]], fired)
    except Unsatisfiable:
        return {}, False
    return problem_solutions(work.problem, work.postsolve.restore, learning, keeps_all), name in fired


@pytest.mark.parametrize("name", RULES)
@given(randoms)
def test_a_rule_alone(name, random):
    instance, keeps_all = getattr(shapes, name)(random), RULES[name].keeps_all and random.random() < 0.6
    assert_keeps_enough(instance, apply_alone(name, instance, keeps_all, random.random() < 0.5)[0], keeps_all)


@pytest.mark.parametrize("name", RULES)
def test_a_rule_fires_on_its_shape(name):
    assert any(apply_alone(name, getattr(shapes, name)(Random(seed)), False, False)[1] for seed in range(8))


def blend(random):
    """One shape, with some constraints of another on the same variables."""
    first, second = (getattr(shapes, name)(random) for name in random.sample(list(RULES), 2))
    if len(first.domains) < len(second.domains):
        first, second = second, first
    added = random.sample(second.constraints, min(random.randint(0, 2), len(second.constraints)))
    return replace(first, constraints=(*first.constraints, *added))


@pytest.mark.parametrize("level", ["safe", "full"])
@settings(max_examples=5 * settings.default.max_examples)
@given(randoms)
def test_all_rules_together(level, random):
    instance = blend(random) if random.random() < 0.7 else mixed_instance(random, random.random() < 0.5)
    assert_keeps_enough(instance, network_solutions(instance, random.random() < 0.5, level), level == "safe")


def test_a_row_that_is_both_starred_and_spelled_out_counts_once():
    rows = [(STAR, 0, 0), (0, 0, 0), (1, 0, 0), *product((0, 1), (0, 1), (1,)), (0, 0, 1), (1, 0, 1)]
    instance = instance_of([(0, 1)] * 3, [shapes.table("abc", rows)])
    found, has_fired = apply_alone("stars", instance, keeps_all=True, learning=False)
    assert has_fired and found == dict(brute_force.solutions(instance))
