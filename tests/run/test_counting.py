import pytest

import xcsp_solver
from tests.support import brute_force
from tests.support.commands import EXAMPLES, assert_answers, lines_of, run
from tests.support.xml_instances import document, intension
from xcsp_parser import parse_instance

VARIABLES = '<array id="x" size="[3]"> -2..2 </array>'


@pytest.mark.parametrize(
    "objective",
    [
        "<minimize> x[0] </minimize>",
        "<maximize> div(x[0],x[2]) </maximize>",
        "<minimize> if(eq(x[2],0),1,mod(5,div(x[0],x[2]))) </minimize>",
        "<minimize> pow(x[2],x[0]) </minimize>",
        "<minimize> add(pow(x[2],-1),pow(0,x[1]),pow(2,3),div(x[0],2)) </minimize>",
        "<minimize> div(x[0],0) </minimize>",
        '<minimize type="sum"><list> x[0] x[1] </list><coeffs> 0 div(1,x[2]) </coeffs></minimize>',
        '<maximize type="nValues"> x[0] mod(x[1],sub(x[2],1)) </maximize>',
    ],
)
def test_a_count_covers_every_solution_of_a_cop(tmp_path, objective):
    path = tmp_path / "cop.xml"
    path.write_text(document(intension("lt(x[0],x[1])"), VARIABLES, objective))
    expected = len(list(brute_force.solutions(parse_instance(path.read_text()))))
    result = xcsp_solver.solve(path, count=True)
    assert (result.solutions, result.complete, result.cost, result.bound) == (expected, True, None, None)


def test_a_count_claims_no_optimum_and_needs_no_arithmetic_on_the_objective(tmp_path):
    path = tmp_path / "cop.xml"
    path.write_text(document("", VARIABLES, "<minimize> pow(add(x[0],9),99) </minimize>"))
    output = run(path, "--count").stdout
    assert_answers(output, "SATISFIABLE", path)
    assert lines_of(output, "d")[-2:] == ["FOUND SOLUTIONS 125", "COMPLETE EXPLORATION"] and not lines_of(output, "o")


@pytest.mark.parametrize(("limit", "found"), [(1, 1), (3, 3), (93, 92), ("all", 92)])
def test_a_count_stops_at_the_number_of_solutions(limit, found):
    output = run(EXAMPLES / "queens-8.xml", "--count", "--solutions", limit).stdout
    ending = "INCOMPLETE EXPLORATION" if found == limit else "COMPLETE EXPLORATION"
    assert lines_of(output, "d")[-2:] == [f"FOUND SOLUTIONS {found}", ending] and len(lines_of(output, "v")) == 1


def test_free_variables_do_not_carry_a_count_past_its_limit():
    output = run("-", "--count", "--solutions", 3, text=document("", VARIABLES)).stdout
    assert lines_of(output, "d")[-2:] == ["FOUND SOLUTIONS 3", "INCOMPLETE EXPLORATION"]
