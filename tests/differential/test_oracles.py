"""The oracles agree with each other and with the checker, and close enough instances to be worth asking."""

from dataclasses import replace
from functools import partial

import pytest

from tests.differential.isolation import in_child
from tests.differential.judging import Truth
from tests.differential.oracles import cp_sat
from tests.differential.oracles.bisection import ask_bisection
from tests.differential.shapes import SHAPES, generate
from tests.differential.solver import checked_cost
from tests.differential.suite import CASES


def test_the_oracles_close_most_instances():
    truths = [Truth(generate(*case)).ask_oracles() for case in CASES[::5]]
    assert sum(truth.finding.is_complete for truth in truths) > 0.6 * len(truths)
    assert sum(truth.oracle_erred for truth in truths) <= 1


def test_cp_sat_counts_as_exact_search_does():
    compared = 0
    for seed in range(60):
        problem = replace(generate("tiny", seed), objective=None, counts=True)
        exact, translated = ask_bisection(problem), in_child(partial(cp_sat.ask_cp_sat, problem))
        if exact.is_complete and translated.is_complete:
            assert exact.count == translated.count, seed
            compared += 1
    assert compared >= 10


@pytest.mark.parametrize("shape", SHAPES)
def test_the_file_means_what_the_oracles_are_told(shape):
    for seed in range(3):
        problem = generate(shape, seed)
        planted, step = problem.planted(), len(problem.variables) // 6 + 1
        for assignment in [planted, *({**planted, x: x.runs[-1][1]} for x in problem.variables[::step])]:
            assert checked_cost(problem, [*assignment.values()]) == problem.cost_of(assignment), seed
