"""Only an explicit result is a proof. A state that cannot happen ends the solve as an error."""

from random import Random
from unittest import mock

import pytest

from tests.support.harder_instances import packing
from tests.support.solving import Outcome
from xcsp_solver.portfolio import scheduler, subsolvers
from xcsp_solver.portfolio.shared_state import SharedState
from xcsp_solver.problem.atoms import BEYOND, GE
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.search.base import ImpossibleState
from xcsp_solver.search.cores.search import CoreSearch
from xcsp_solver.search.learning.search import LearningSearch
from xcsp_solver.search.lns.search import LnsSearch
from xcsp_solver.search.local.search import LocalSearch
from xcsp_solver.search.mac import loop as mac_loop
from xcsp_solver.search.mac.search import MacSearch

INSTANCE = packing(Random(3))


@pytest.fixture(autouse=True)
def tiny_turns():
    with mock.patch.multiple(scheduler, TURN=500, SOLUTION_WORK=0), mock.patch.object(subsolvers, "BUILD_PRICE", 0):
        yield


def assert_dropped(outcome, name, cause):
    outcome.assert_optimum(Outcome(INSTANCE, search="learning", heuristic="dom").costs[-1])
    assert any(text.startswith(f"{name} is dropped: internal error") and cause in text for text in outcome.comments)


@pytest.mark.parametrize("kind", [LnsSearch, CoreSearch, LearningSearch, LocalSearch])
def test_a_strategy_that_returns_has_proved_nothing(kind):
    with mock.patch.object(kind, "steps", lambda _: iter(())):
        outcome = Outcome(INSTANCE, may_drop=True)
    assert_dropped(outcome, kind.name, "without a proof")


def test_an_unknown_status_of_the_loop_proves_nothing():
    with mock.patch.object(MacSearch, "_run_loop", lambda _: mac_loop.GOING):
        outcome = Outcome(INSTANCE, may_drop=True)
    assert_dropped(outcome, "mac", "status")


def until_solved(search):
    while search.best.objective == BEYOND:
        search.charge(scheduler.TURN)
        yield scheduler.Step.PAUSED


def test_lns_cannot_run_out_of_solutions():
    def refute(search):
        yield from until_solved(search)
        search.exhausted = True

    with mock.patch.object(LnsSearch, "steps", refute), pytest.raises(ImpossibleState, match="lns has ruled out"):
        Outcome(INSTANCE)


def test_lns_cannot_prove_a_bound_past_its_solution():
    def overshoot(search):
        yield from until_solved(search)
        search.impose(search.brancher.objective_var, GE, search.current.objective + 1)
        search.settle_root()
        yield scheduler.Step.PAUSED

    with mock.patch.object(LnsSearch, "steps", overshoot), pytest.raises(ImpossibleState, match="lns has proved"):
        Outcome(INSTANCE)


def test_a_contradiction_inside_a_search_ends_the_solve():
    with mock.patch.object(LnsSearch, "advance", side_effect=ImpossibleState), pytest.raises(ImpossibleState):
        Outcome(INSTANCE, may_drop=True)


def test_a_solution_that_beats_the_bound_is_no_optimum():
    shared = SharedState(1)
    shared.raise_bound(5)
    assert shared.improve([], 5) and shared.is_closed
    with pytest.raises(ImpossibleState, match="the cost 4 beats the proven bound 5"):
        shared.improve([], 4)


def test_unsatisfiability_that_strays_out_of_a_running_solve_is_no_proof():
    with mock.patch.object(Outcome, "progress", side_effect=Unsatisfiable), pytest.raises(Unsatisfiable):
        Outcome(INSTANCE)


def test_a_search_for_better_solutions_proves_no_bound_past_the_best_one():
    shared = SharedState(1)
    shared.improve([], 5)
    assert shared.raise_bound(9) and shared.bound == 5
