"""How the work is divided, on scripted turns and on real searches."""

from random import Random
from unittest import mock

import pytest

from tests.support.harder_instances import packing
from tests.support.instances import networks_of
from xcsp_solver.portfolio.catalogue import LEARNING, LNS, LOCAL, LP, MAC
from xcsp_solver.portfolio.scheduler import TURN
from xcsp_solver.portfolio.subsolvers import MOST_BOOST, TRIAL_SHARE, TRIAL_WORK, Pool
from xcsp_solver.search.bandit import EARNED_FRACTION, Arm, Bandit
from xcsp_solver.search.prospects import Freshness, Trend, progress_by_bound, progress_by_gap, progress_by_glue
from xcsp_solver.settings import Settings

TURNS = 4000


def late_parts(weights, gains, until=TURNS):
    """Of each arm in the later half. An arm gains so much at every 10th pull of its own, in the first turns."""
    bandit, arms = Bandit(), [Arm(weight=weight) for weight in weights]
    pulls, late = [0] * len(arms), [0] * len(arms)
    for turn in range(TURNS):
        i = min(range(len(arms)), key=lambda i: arms[i].clock)
        pulls[i], late[i] = pulls[i] + 1, late[i] + (turn >= TURNS // 2)
        bandit.record(arms, arms[i], TURN, gains[i] * (turn < until and not pulls[i] % 10))
    return [count / (TURNS // 2) for count in late]


def test_without_gains_the_weights_decide():
    assert late_parts([1, 3], [0, 0]) == pytest.approx([0.25, 0.75], abs=0.01)


def test_most_work_follows_the_gains_but_no_arm_starves():
    idle = (1 - EARNED_FRACTION) * 0.75
    assert late_parts([1, 3], [5, 0]) == pytest.approx([1 - idle, idle], abs=0.03)


def test_large_gains_count_for_more_than_small_ones():
    assert late_parts([1, 1], [1000, 1])[0] == pytest.approx((1 + EARNED_FRACTION) / 2, abs=0.03)


def test_the_work_goes_back_once_the_gains_stop():
    assert late_parts([1, 3], [5, 0], until=TURNS // 10) == pytest.approx([0.25, 0.75], abs=0.02)


def test_a_prover_s_progress():
    assert progress_by_gap(0.01) == 1 > progress_by_gap(0.1) > progress_by_gap(0.9) > 0
    assert progress_by_bound(10, 5) > 100 * progress_by_bound(100, 5) > progress_by_bound(10, 0) == 0
    low = progress_by_glue(8, 0, 0.3)
    assert max(progress_by_glue(30, 0, 0.3), progress_by_glue(8, 6, 0.3), progress_by_glue(8, 0, 0.9)) < low / 4


def test_a_trend_is_measured_by_doublings():
    trend = Trend()
    changes = [trend.change(work, 3 * work.bit_length()) for work in range(1, 1025)]
    assert changes[-1] == 3


def test_a_search_for_solutions_goes_stale_until_the_cost_falls():
    freshness = Freshness()
    first, stale, renewed = (freshness.at(*state) for state in ((10**9, 7), (10**10, 7), (10**10, 6)))
    assert first == renewed > 50 * stale


def pool_of(*kinds):
    pool = Pool(networks_of(packing(Random(3))), [(kind, 1) for kind in kinds], Settings(), print)
    pool.start(pool.next_subsolver(False))
    return pool


def test_a_weight_follows_the_trial_and_then_the_progress():
    subsolver = pool_of(LEARNING).subsolvers[0]
    weights = []
    for progress, work in ((0, 0), (0, TRIAL_WORK), (1, 0)):
        subsolver.search.charge(work)
        with mock.patch.object(subsolver.search, "progress", return_value=progress):
            subsolver.weigh(subsolver.search)
        weights.append(subsolver.weight)
    assert weights == [TRIAL_SHARE, 1, MOST_BOOST]


def test_cheap_searches_start_first_and_lns_as_soon_as_there_is_a_solution():
    pool = pool_of(MAC, LP, LEARNING, LNS)
    mac, started = pool.subsolvers[0], []
    pool.charge(mac, mac.search, 1, 0)
    assert pool.next_subsolver(False) is mac and pool.next_subsolver(True).kind is LNS
    while len(started) < 3:
        if not (subsolver := pool.next_subsolver(False)).search:
            started.append(pool.start(subsolver).name)
        pool.charge(subsolver, subsolver.search, TURN // 100, None)
    assert started == ["learning", "lns", "lp"]


def test_the_searches_that_propose_share_a_verifier_but_not_a_clock():
    alone = pool_of(LOCAL).searches[0]
    pool = pool_of(LOCAL, LOCAL)
    first, second = pool.searches[0], pool.start(pool.subsolvers[1])
    for _ in range(5):
        steps = {search.advance(20_000) for search in (alone, first, second)}
        assert len(steps) == 1
    assert first.network is second.network and first.work == second.work == alone.work > 0
