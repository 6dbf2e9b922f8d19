"""The searches that share a proof, with turns of any length and messages that are late."""

from collections import deque
from fractions import Fraction
from random import Random
from unittest import mock

import pytest
from hypothesis import given, settings

import xcsp_solver
from tests.support import brute_force
from tests.support.commands import golomb
from tests.support.forms import randoms
from tests.support.harder_instances import packing, shop, tree_like
from tests.support.instances import networks_of
from tests.support.solving import Outcome, mixed_instance
from xcsp_solver.engine.control import settle
from xcsp_solver.jit import INTERPRETED
from xcsp_solver.portfolio import scheduler, subsolvers
from xcsp_solver.problem.atoms import EQ, GE, LE, make_atom, negate
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.search.base import Step
from xcsp_solver.search.cube_and_conquer.search import Closed, CubeAndConquerSearch, Idle, Plan
from xcsp_solver.search.learning.search import LearningSearch
from xcsp_solver.search.long_run_mac import search as long_run_mac
from xcsp_solver.search.mac.cubes import split_into_cubes
from xcsp_solver.settings import Settings

fewer = settings(max_examples=max(settings.default.max_examples // 5, 2))


def proven_cost(instance, random):
    """None without a solution, and 0 for one of a CSP. In a message's place, a pair is a solution and its objective."""
    networks, size, cost, best = networks_of(instance), random.randint(2, 3), None, None
    team = [CubeAndConquerSearch(networks.build(False), Settings(seed=i, rank=i, team_size=size)) for i in range(size)]
    inboxes, first = [deque() for _ in team], team[0]
    if not settle(first.engine):
        return None
    for number in range(random.randint(1, 2)):
        if not (cubes := split_into_cubes(first.network, first.brancher, random.choice((1, 2, 7)))):
            return None
        for inbox in inboxes:
            inbox.append(Plan((number, 0), random.randrange(3), cubes))
    while True:
        search = random.choice(team)
        inbox, sent = inboxes[search.rank], []
        assert any(inboxes) or not all(worker.is_waiting for worker in team), "a cube is lost"
        for _ in range(random.randint(0, len(inbox))):
            message = inbox.popleft()
            search.adopt_solution(*message) if type(message) is tuple else search.read_message(message)
        if random.random() < 0.1:
            search.return_to_root()
        step = search.advance(random.choice((30, 300, 3000)))
        if step is Step.EXHAUSTED:
            return cost
        if step is Step.SOLUTION:
            if not search.network.objective_var:
                return 0
            sent.append((search.network.solution(), value := search.network.objective_value()))
            if best is None or value < best:
                best, cost = value, search.network.objective_var.cost(value)
        sent += [message for name, message in search.messages() if name == search.name]
        for other in inboxes:
            other.extend(() if other is inbox else sent)


@given(randoms)
def test_against_brute_force(random):
    instance = mixed_instance(random, optimises=random.random() < 0.8, room=1500)
    best = max if instance.objective and instance.objective.maximize else min
    try:
        found = proven_cost(instance, random)
    except Unsatisfiable:
        found = None
    assert found == best((cost or 0 for _, cost in brute_force.solutions(instance)), default=None)


@pytest.mark.parametrize("make", [tree_like, packing, shop])
@fewer
@given(randoms)
def test_against_one_search(make, random):
    costs = Outcome(instance := make(random), search="mac").costs
    try:
        found = proven_cost(instance, random)
    except Unsatisfiable:
        found = None
    assert found == (costs[-1] or 0 if costs else None)


@pytest.mark.skipif(INTERPRETED, reason="too many nodes for Python")
@pytest.mark.usefixtures("forked_workers")
def test_real_workers_close_all_the_cubes(tmp_path):
    add_closed = CubeAndConquerSearch._add_closed

    def add_and_note(search, weight):
        add_closed(search, weight)
        (tmp_path / ("done" if search.closed == 1 else f"rank {search.rank}")).touch()

    def idle(search, work):
        search.engine.work += work
        return Step.PAUSED

    shares = {f"auto.{name}": 0.001 for name in ("mac", "learning")} | {"auto.split": 1000, "tournament.arms": "lex"}
    shares |= {f"auto.{name}": 0 for name in ("lns", "local", "cores", "lp")}
    with (
        mock.patch.object(CubeAndConquerSearch, "_add_closed", add_and_note),
        mock.patch.object(LearningSearch, "advance", idle),
        mock.patch.multiple(long_run_mac, SPLITTING_AFTER=0, SPLITTING_TIMES=1e300),
        mock.patch.object(subsolvers, "BUILD_PRICE", 0),
        mock.patch.object(scheduler, "TURN", 20_000),
    ):
        path = golomb(tmp_path, 8)
        result = xcsp_solver.solve(path, cores=2, parameters=shares)
    assert (result.cost, result.complete) == (34, True)
    assert {"done", "rank 0", "rank 1"} <= {file.name for file in tmp_path.iterdir()}


def worker_of_two(instance, cubes):
    search = CubeAndConquerSearch(networks_of(instance).build(False), Settings(team_size=2))
    assert settle(search.engine)
    search.read_message(Plan((1, 0), 0, cubes))
    return search


def test_cubes_of_an_earlier_plan_close_nothing():
    halves = [[make_atom(0, LE, 1)], [make_atom(0, GE, 2)]]
    search = worker_of_two(packing(Random(3)), halves)
    search.read_message(Closed((0, 0), Fraction(1)))
    assert not search.exhausted
    search.read_message(Closed((1, 0), Fraction(1)))
    assert search.exhausted


def test_work_that_is_given_away_lies_beyond_what_was_refuted():
    search = worker_of_two(packing(Random(3)), [[half := make_atom(0, LE, 1)], [negate(half)]])
    refuted, open_ = make_atom(1, EQ, 0), make_atom(2, EQ, 3)
    for depth, (x, value, is_open) in enumerate([(1, 0, False), (2, 3, True)], 1):
        choice = search.branch.choices[depth]
        choice.variable, choice.kind, choice.value, choice.positive = x, EQ, value, is_open
    search.branch.depth = 3
    search.read_message(Idle((1, 0), 1))
    [(_, stolen)] = search.messages()
    assert stolen.cubes == [([half, negate(refuted), negate(open_)], Fraction(1, 4))]
    assert search.cube == ([half, negate(refuted), open_], Fraction(1, 4))
