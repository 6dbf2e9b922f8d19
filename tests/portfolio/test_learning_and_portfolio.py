"""On instances beyond brute force the oracle is MAC, which `test_mixed_instances` holds to brute force."""

from unittest import mock

import pytest
from hypothesis import given, settings

from tests.support.forms import randoms
from tests.support.harder_instances import packing, shop, tree_like
from tests.support.solving import Outcome
from xcsp_solver.portfolio import scheduler, subsolvers

fewer = settings(max_examples=max(settings.default.max_examples // 4, 2))
FORGETFUL = {"learning.reduction": "5"}


def best_by_mac(instance):
    outcome = Outcome(instance, search="mac")
    return (outcome.solutions[-1], outcome.costs[-1]) if outcome.solutions else (None, None)


@pytest.mark.parametrize("make", [tree_like, packing, shop])
@fewer
@given(randoms)
def test_tiny_turns_make_every_search_take_part(make, random):
    instance = make(random)
    solution, cost = best_by_mac(instance)
    tiny = {"TURN": 3000, "SOLUTION_WORK": 0, "PROBING_AFTER": 2, "EXCHANGE_TURNS": 2}
    with mock.patch.multiple(scheduler, **tiny), mock.patch.object(subsolvers, "BUILD_PRICE", 0):
        outcome = Outcome(instance, short_of_memory=random.random() < 0.2, seed=random.randrange(9))
    if instance.objective:
        outcome.assert_optimum(cost)
    assert bool(outcome.solutions) == (solution is not None)
