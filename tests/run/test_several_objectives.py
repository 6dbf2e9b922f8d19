import json
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import xcsp_solver
from tests.support import brute_force
from tests.support.commands import assert_answers, lines_of, run
from tests.support.solving import Outcome, mixed_instance
from tests.support.xml_instances import document
from xcsp_parser.instance import Objective
from xcsp_parser.terms import Variable
from xcsp_solver.check import check_solution
from xcsp_solver.problem.terms import call
from xcsp_solver.run.objectives import at_level

SEVEN = "<sum><list> x[] </list><condition> (eq,7) </condition></sum>"
LEX = document(SEVEN, '<array id="x" size="[3]"> 0..4 </array>', '<minimize type="lex"> x[] </minimize>')
TWO = LEX.replace("<objectives>", '<objectives combination="lexico">').replace(
    '<minimize type="lex"> x[] </minimize>', "<minimize> x[0] </minimize><maximize> x[1] </maximize>"
)


@pytest.mark.parametrize(("text", "costs"), [(LEX, "0 3 4"), (TWO, "0 4")])
@pytest.mark.parametrize("cores", [1, 2])
def test_each_o_line_is_better_and_the_last_is_the_optimum(tmp_path, text, costs, cores):
    (path := tmp_path / "lex.xml").write_text(text)
    output = run("-", "--cores", cores, text=text).stdout
    assert_answers(output, "OPTIMUM FOUND", path)
    assert lines_of(output, "o")[-1] == costs and f'cost="{costs}"' in output and f"d BOUND {costs}\n" in output
    signed = [
        [int(cost) * (-1 if i and text is TWO else 1) for i, cost in enumerate(o.split())]
        for o in lines_of(output, "o")
    ]
    assert all(later < earlier for earlier, later in pairwise(signed))


def test_the_checker_the_api_and_json_know_all_the_levels(tmp_path):
    (path := tmp_path / "lex.xml").write_text(LEX)
    answer = '<instantiation cost="{}"><list> x[] </list><values> 0 4 3 </values></instantiation>'
    assert run("check", path, "-", text=answer.format("0 4 3")).stdout == "OK, cost 0 4 3\n"
    assert "claims 0 3 4" in run("check", path, "-", text=answer.format("0 3 4")).stdout
    assert "o line says 0 4 2" in run("check", path, "-", text="o 0 4 2\nv " + answer.format("0 4 3")).stdout
    result = xcsp_solver.solve(path, warm_start={"x": [4, 3, 0]})
    assert result.cost == result.bound == (0, 3, 4)
    assert json.loads(run(path, "--json").stdout)["cost"] == [0, 3, 4]
    assert xcsp_solver.solve(path, count=True).solutions == 18


@given(st.integers(0, 10**9))
def test_level_by_level_is_the_lexicographic_optimum(seed):
    instance = mixed_instance(random := Random(seed), optimises=True, room=200)

    def objective():
        x, y, z = (Variable(random.randrange(len(instance.domain_of))) for _ in range(3))
        kind = random.choice(("sum", "minimum", "maximum", "nValues", "product"))
        return Objective(
            random.random() < 0.5, kind, (x, random.choice((y, call("div", y, z)))), (1, random.choice((-2, 1)))
        )

    instance = replace(instance, later_objectives=(objective(), objective()))
    signs = [-1 if level.maximize else 1 for level in instance.objectives]
    costs = [check_solution(instance, values).costs for values, _ in brute_force.solutions(instance)]
    best = min(costs, key=lambda levels: [sign * cost for sign, cost in zip(signs, levels, strict=True)], default=())
    for level, optimum in enumerate(best or [None]):
        Outcome(at_level(instance, best[:level])).assert_optimum(optimum)
