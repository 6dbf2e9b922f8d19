"""Batches of rounds, against brute force over each neighbourhood."""

from itertools import product
from random import Random
from unittest import mock

import numpy as np
import pytest
from hypothesis import assume, given

from tests.portfolio.test_learning_and_portfolio import best_by_mac
from tests.search.lns.test_search import _started
from tests.support.forms import randoms
from tests.support.harder_instances import packing
from xcsp_solver.check import check_solution
from xcsp_solver.portfolio.catalogue import LNS
from xcsp_solver.portfolio.exchange import Exchange
from xcsp_solver.portfolio.shared_state import SharedState
from xcsp_solver.portfolio.subsolvers import Subsolver
from xcsp_solver.search.lns.batches import HOPEFUL, LAST, NEAR
from xcsp_solver.search.lns.context import Proposal

COUNT = 8


def costs_around(instance, values, free):
    """The cost, to be minimised, of each solution that differs only in the free variables."""
    sign, costs = -1 if instance.objective.maximize else 1, {}
    for choice in product(range(4), repeat=len(free)):
        changed = values.copy()
        changed[free] = choice
        if (verdict := check_solution(instance, changed.tolist())).valid:
            costs[choice] = sign * verdict.cost
    return costs


def play(search, random, frees, rise, backtracks):
    """In short turns, with conflicts enough to finish each round."""
    e, batches, b = search.engine, search.batches, search.batches.batch
    proposals = [Proposal(np.arange(COUNT), free, COUNT) for free in frees]
    b.depth, b.aim, b.conflicts, b.s.backtracks = len(frees).bit_length() - 1, search.tier.aim, 10**6, backtracks
    batches._set_rounds(proposals, np.full(len(frees), rise))
    batches._set_targets(proposals[0], random.choice((NEAR, HOPEFUL, LAST)))
    e.work_limit = e.work + random.choice((50, 10**9))
    for _ in batches._run():
        e.work_limit = e.work + 300


@pytest.mark.parametrize("backtracks", [False, True])
@given(randoms)
def test_a_batch_ends_at_the_best_of_its_last_neighbourhood(backtracks, random):
    assume(best_by_mac(instance := packing(random, COUNT))[0] is not None)
    search, _ = _started(instance)
    e, values = search.engine, search.context.values
    root = e.clauses.count, e.domains.column("size").tolist()
    for _ in range(3):
        frees = [np.array(random.sample(range(COUNT), 4)) for _ in range(random.choice((1, 2, 8)))]
        before, kept = values[:COUNT].copy(), np.setdiff1d(np.arange(COUNT), frees)
        play(search, random, frees, -1, backtracks)
        costs = costs_around(instance, values[:COUNT], frees[-1])
        assert costs[tuple(values[frees[-1]])] == min(costs.values())
        assert (values[kept] == before[kept]).all() and search.best.objective == search.current.objective
        assert not e.trail.level and (e.clauses.count, e.domains.column("size").tolist()) == root


@pytest.mark.parametrize("backtracks", [False, True])
@given(randoms)
def test_a_round_that_may_rise_moves_to_the_best_with_another_value(backtracks, random):
    assume(best_by_mac(instance := packing(random, COUNT))[0] is not None)
    search, _ = _started(instance)
    values, free, best = search.context.values, np.array(random.sample(range(COUNT), 3)), search.best.objective
    old, costs = values[free].tolist(), costs_around(instance, values[:COUNT], free)
    others = {choice: cost for choice, cost in costs.items() if choice[0] != old[0]}
    assume(others)
    play(search, random, [free], 10**6, backtracks)
    assert others[tuple(values[free])] == min(others.values())
    assert search.best.objective == min(best, search.current.objective)


def test_the_nogoods_of_a_paused_round_reach_no_other_worker():
    search, _ = _started(packing(Random(3)))
    shared, team, pool = SharedState(1), mock.Mock(), mock.Mock()
    subsolver = Subsolver(LNS, 1, pool.stage, search)
    for _ in range(5000):
        search.advance(200)
        if search.is_busy and SharedState(1).gather_nogoods(search.network):
            break
    else:
        pytest.fail("no round was paused while it held a short nogood")
    Exchange(shared, pool, None, team).gather(subsolver, search)
    assert not any(call.args[0].facts.nogoods for call in team.send.call_args_list)
