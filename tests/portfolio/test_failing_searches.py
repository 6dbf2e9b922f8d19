"""A search that cannot be built, or that fails, leaves the others running."""

import sys
from random import Random
from unittest import mock

import pytest

from tests.support.harder_instances import packing
from tests.support.solving import Outcome
from tests.support.xml_instances import document, intension
from xcsp_parser import parse_instance
from xcsp_parser.errors import UnsupportedError
from xcsp_solver.portfolio import enumeration, scheduler, subsolvers
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.problem.far_values import far_values
from xcsp_solver.search.learning.search import LearningSearch
from xcsp_solver.search.mac.search import MacSearch
from xcsp_solver.search.networks import Networks

INSTANCE = packing(Random(3))


@pytest.fixture(autouse=True)
def tiny_turns():
    with mock.patch.multiple(scheduler, TURN=500, SOLUTION_WORK=0), mock.patch.object(subsolvers, "BUILD_PRICE", 0):
        yield


@pytest.fixture(scope="module")
def optimum():
    return Outcome(INSTANCE, search="mac").costs[-1]


def failing_builder(error, for_learning):
    calls, working = [], Networks.build

    def build(networks, learning, extend=None):
        calls.append(learning)
        if learning in for_learning:
            raise error
        return working(networks, learning, extend)

    return mock.patch.object(Networks, "build", build), calls


@pytest.mark.parametrize(
    ("error", "learning", "said"),
    [
        (UnsupportedError("this", 7), True, "learning is dropped: line 7: this"),
        (UnsupportedError("this", 7), False, "mac is dropped: line 7: this"),
        (MemoryError(), True, "learning is dropped: out of memory"),
        (KeyError("that"), True, "learning is dropped: internal error: KeyError: 'that' (test_failing_searches.py"),
    ],
)
def test_a_network_that_cannot_be_built(optimum, error, learning, said):
    with failing_builder(error, [learning])[0]:
        outcome = Outcome(INSTANCE, may_drop=True)
    outcome.assert_optimum(optimum)
    assert any(text.startswith(said) for text in outcome.comments), outcome.comments


def test_a_network_that_denies_a_known_solution_proves_nothing(optimum):
    def build(networks, learning, extend=None):
        if extend is not None and far_enough:
            raise Unsatisfiable
        return working(networks, learning, extend)

    far_enough, solution, working = [], Outcome.solution, Networks.build
    with (
        mock.patch.object(Networks, "build", build),
        mock.patch.object(Outcome, "solution", lambda *given: far_enough.append(solution(*given))),
        mock.patch.object(scheduler, "TURN", 3000),
    ):
        outcome = Outcome(INSTANCE, may_drop=True)
    outcome.assert_optimum(optimum)
    assert any("is dropped" in text for text in outcome.comments)


@pytest.mark.parametrize("kind", [MacSearch, LearningSearch])
def test_a_search_that_fails_on_its_way(optimum, kind):
    advance = kind.advance

    def fail_later(search, work):
        if type(search) is kind and search.statistics()["NODES"] > 3:
            raise ZeroDivisionError("oh")
        return advance(search, work)

    with mock.patch.object(kind, "advance", fail_later):
        outcome = Outcome(INSTANCE, may_drop=True, parameters={f"auto.{kind.name}": "1000"})
    outcome.assert_optimum(optimum)
    assert sum(text.startswith(f"{kind.name} is dropped") for text in outcome.comments) == 1


def test_when_none_can_be_built_the_first_error_is_the_answer():
    patch, calls = failing_builder(UnsupportedError("this"), [False, True])
    with patch, pytest.raises(UnsupportedError, match="this"):
        Outcome(INSTANCE)
    assert calls == [False, True]


def test_a_search_that_cannot_be_imported_ends_the_solve():
    missing = "xcsp_solver.search.learning.search"
    with mock.patch.dict(sys.modules, {missing: None}), pytest.raises(ImportError, match=missing):
        Outcome(INSTANCE, may_drop=True)


def test_a_listener_s_error_ends_the_solve():
    with mock.patch.object(Outcome, "solution", side_effect=OSError), pytest.raises(OSError):
        Outcome(INSTANCE)


def test_the_far_values_are_shed_with_the_searches():
    origin = 2**50
    variables = f'<array id="x" size="[5]"> {origin}..{origin + 30} </array>'
    apart = "".join(intension(f"ge(dist(x[{i}],x[{j}]),{i + j})") for i in range(5) for j in range(i))
    instance = parse_instance(document(apart, variables, '<minimize type="maximum"> x[] </minimize>'))
    expected, shortages = Outcome(instance, search="mac").costs[-1], iter([False] * 5 + [True])
    with (
        mock.patch.object(scheduler, "FAR_VALUES_WORTH_SHEDDING", 1),
        mock.patch.object(Outcome, "memory_is_short", lambda _: next(shortages, False)),
        mock.patch.object(far_values(), "clear", wraps=far_values().clear) as clear,
    ):
        Outcome(instance).assert_optimum(expected)
    assert clear.call_count == 1


def test_a_count_goes_on_when_its_refuter_fails():
    pigeons = "".join(intension(f"ne(add(x[{i}],y),add(x[{j}],y))") for i in range(3) for j in range(i))
    instance = parse_instance(document(pigeons, '<array id="x" size="[3]"> 0 1 </array><var id="y"> 0..9 </var>'))
    with failing_builder(KeyError("that"), [True])[0], mock.patch.object(enumeration, "TURN", 1):
        outcome = Outcome(instance, may_drop=True, count=True, presolve="off")
    assert outcome.count == 0 and any(text.startswith("learning is dropped") for text in outcome.comments)


def test_a_search_does_not_start_without_room_for_one_like_it(optimum):
    spare, build, unit = [35 << 30], Networks.build, 1 << 30

    def build_and_take(networks, learning, *given, **named):
        spare[0] -= 10 * unit if learning else unit
        assert spare[0] > 10 * unit
        return build(networks, learning, *given, **named)

    with (
        mock.patch.object(Networks, "build", build_and_take),
        mock.patch.object(subsolvers, "spare_bytes", lambda: spare[0]),
    ):
        outcome = Outcome(INSTANCE, may_drop=True)
    outcome.assert_optimum(optimum)
    assert "cores is dropped: out of memory" in outcome.comments
    assert not any(text.startswith(("mac is", "steady is", "learning is")) for text in outcome.comments)


def test_searches_give_way_to_the_last_complete_one(optimum):
    with mock.patch.object(subsolvers, "spare_bytes", lambda: 1000):
        outcome = Outcome(INSTANCE, may_drop=True)
    outcome.assert_optimum(optimum)
    assert "learning is dropped: out of memory" in outcome.comments
