"""Presolving again, at the least excuse."""

from contextlib import contextmanager
from random import Random
from unittest import mock

from hypothesis import given

from tests.portfolio.test_learning_and_portfolio import best_by_mac, fewer
from tests.support.forms import randoms
from tests.support.harder_instances import packing, shop, tree_like
from tests.support.solving import Outcome, assert_solved_as_brute_force, mixed_instance
from xcsp_solver.portfolio import scheduler, stages, subsolvers


@contextmanager
def eager_stages(turn):
    tiny = {"TURN": turn, "SOLUTION_WORK": 0, "PROBING_AFTER": 2, "EXCHANGE_TURNS": 2, "STAGE_DELAY": 1}
    with (
        mock.patch.multiple(scheduler, **tiny, _free_searches=lambda: None),
        mock.patch.object(subsolvers, "BUILD_PRICE", 0),
        mock.patch.object(stages, "LOST_FRACTION", 0),
    ):
        yield


@given(randoms)
def test_against_brute_force(random):
    with eager_stages(random.choice((20, 200))):
        assert_solved_as_brute_force(mixed_instance(random, optimises=True), parameters={"auto.mac": "1000"})


@fewer
@given(randoms)
def test_against_one_search(random):
    solution, cost = best_by_mac(instance := random.choice((tree_like, packing, shop))(random))
    with eager_stages(2000):
        outcome = Outcome(instance, seed=random.randrange(9))
    if instance.objective:
        outcome.assert_optimum(cost)
    assert bool(outcome.solutions) == (solution is not None)


def test_a_later_stage_finds_the_optimum():
    instance = packing(Random(3))
    others = {f"auto.{name}": "0" for name in ("lns", "local", "cores", "lp", "steady")}
    with (
        eager_stages(200),
        mock.patch.object(Outcome, "comment", lambda self, text: self.comments.append((text, len(self.costs)))),
    ):
        outcome = Outcome(instance, parameters=others)
    outcome.assert_optimum(best_by_mac(instance)[1])
    assert any(text.startswith("presolve again") and found < len(outcome.costs) for text, found in outcome.comments)


def test_a_later_stage_starts_without_the_facts_of_the_one_before():
    """They may name variables that presolve has since removed, and pinned to other values."""
    counts, presolve_again = [], scheduler.Portfolio._presolve_again

    def count_facts(self, *given):
        before = len(self.shared.facts)
        if not (is_complete := presolve_again(self, *given)):
            counts.append((before, len(self.shared.facts)))
        return is_complete

    with eager_stages(200), mock.patch.object(scheduler.Portfolio, "_presolve_again", count_facts):
        for seed in range(4):
            Outcome(packing(Random(seed)))
    assert any(before for before, _ in counts) and not any(after for _, after in counts)
