"""The corners of evaluation, and agreement between the checks of groups and of single constraints."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.xml_instances import document, extension, group, intension
from xcsp_parser import parse_instance
from xcsp_parser.errors import UnsupportedError
from xcsp_solver.check import check_solution

BIG = 2**62 - 1
WIDE = f'<array id="x" size="[3]"> -{BIG}..{BIG} </array>'
QUICK = settings(max_examples=300, derandomize=True, deadline=None, database=None)


def verdict(constraints, values=(0, 0, 0), objective=""):
    return check_solution(parse_instance(document(constraints, WIDE, objective)), values)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("div(-7,2)", -3),
        ("mod(-7,2)", -1),
        ("mod(7,-2)", 1),
        ("pow(0,0)", 1),
        ("pow(2,-1)", 0),
        ("pow(-1,-3)", -1),
        ("pow(-1,-2)", 1),
        (f"pow(-1,{BIG})", -1),
        ("pow(3,50)", 3**50),
        ("and(2,-1)", 1),
        ("not(2)", 0),
        ("iff(2,1,3)", 1),
        ("xor(2,4,0)", 0),
        ("imp(1,5)", 1),
        ("if(-2,4,5)", 4),
        ("ne(1,2,1)", 0),
    ],
)
def test_operators(expression, value):
    cost = verdict("", objective=f"<minimize> {expression} </minimize>").cost
    assert (cost, type(cost)) == (value, int)


def test_a_predicate_holds_only_at_one():
    assert [verdict(intension("x[0]"), (value, 0, 0)).valid for value in (0, 1, 2)] == [False, True, False]


@pytest.mark.parametrize(
    "constraint",
    [
        intension("or(eq(x[0],0),eq(div(4,x[0]),2))"),
        intension("if(1,1,mod(4,x[0]))"),
        intension("ge(pow(x[0],-1),0)"),
        "<element><list> 0 div(1,x[0]) </list><index> x[0] </index><value> 0 </value></element>",
    ],
)
def test_a_zero_divisor_violates_even_under_a_guard(constraint):
    assert verdict(constraint).message == f"line 3: {constraint[1:].split('>')[0]} divides by zero with x[0] = 0"


def test_a_zero_divisor_in_the_objective():
    assert not verdict("", objective="<maximize> div(1,x[0]) </maximize>").valid


def test_numpy_values_do_not_wrap():
    assert verdict(intension("gt(mul(x[0],x[1]),0)"), np.array([2**32, 2**32, 0])).valid


def test_a_value_too_large_to_compute():
    with pytest.raises(UnsupportedError):
        verdict(intension(f"gt(pow(2,{BIG}),0)"))


def test_only_unconstrained_variables_may_lack_a_value():
    assert verdict(intension("eq(x[0],1)"), (1, None, None)).valid
    for constraint in (
        intension("or(1,x[1])"),
        group(intension("ge(%0,0)"), *["x[1]"] * 20),
        extension("x[]", "(*,*,*)"),
    ):
        assert verdict(constraint, (1, None, 0)).message == "x[1] has no value"
    assert verdict("", (1, None, 0), "<minimize> x[1] </minimize>").message == "x[1] has no value"


def test_values_must_fit_the_declarations():
    assert verdict("", (0, 2**70, 0)).message == f"x[1] = {2**70} is outside its domain"
    assert not verdict("", (0, 0)).valid


def test_all_equal_with_every_value_excepted():
    assert verdict("<allEqual><list> x[] </list><except> 0 1 </except></allEqual>", (0, 1, 0)).valid


@pytest.mark.parametrize(("condition", "valid"), [("(le,2)", True), ("(ge,1)", False), ("(ne,1)", True)])
def test_cumulative_tests_the_empty_load_and_skips_empty_tasks(condition, valid):
    tasks = "<origins> x[] </origins><lengths> 2 2 0 </lengths><heights> 1 1 9 </heights>"
    assert verdict(f"<cumulative>{tasks}<condition> {condition} </condition></cumulative>").valid == valid


@pytest.mark.parametrize(("steps", "valid"), [((0, 1, 0), True), ((0, 2, 1), False), ((0, 1, BIG), False)])
def test_precedence_over_huge_domains(steps, valid):
    assert verdict("<precedence> x[] </precedence>", [step - BIG for step in steps]).valid == valid


def calls(operands):
    def call(names, least, most):
        parts = st.tuples(st.sampled_from(names.split()), st.lists(operands, min_size=least, max_size=most))
        return parts.map(lambda part: f"{part[0]}({','.join(part[1])})")

    return st.one_of(
        call("neg abs sqr not", 1, 1),
        call("sub dist div mod imp lt le ge gt", 2, 2),
        call("add mul min max eq ne and or xor iff", 2, 3),
        call("if", 3, 3),
        st.builds("{}({},set(1,{}))".format, st.sampled_from(["in", "notin"]), operands, operands),
    )


@QUICK
@given(
    calls(st.recursive(st.sampled_from(["x[0]", "x[1]", "x[2]", "-1", "2"]), calls, max_leaves=4)),
    st.tuples(*[st.one_of(st.integers(-7, 7), st.sampled_from([BIG, -BIG, 2**32]))] * 3),
)
def test_a_group_evaluates_as_a_single_predicate_does(expression, values):
    cost = verdict("", values, f"<minimize> {expression} </minimize>").cost
    for target in (0, 1, cost if cost and abs(cost) <= BIG else 2):
        template = intension(f"eq({expression.replace('x[0]', '%0')},%1)")
        assert verdict(group(template, *[f"x[0] {target}"] * 10), values).valid == (cost == target)


@QUICK
@given(st.randoms(use_true_random=True), st.sampled_from(["supports", "conflicts"]), st.booleans())
def test_a_group_of_tables_names_its_first_violated_member(generator, kind, starred):
    cells = [-1, 0, 1, 2] + ["*"] * starred
    rows = [generator.choices(cells, k=3) for _ in range(generator.choice([0, 1, 3, 30, 200]))]
    values = generator.choices([-1, 0, 1, 2], k=3)
    scopes = list(product(range(3), repeat=3))
    found = [
        any(all(cell in ("*", values[i]) for cell, i in zip(row, scope, strict=True)) for row in rows)
        for scope in scopes
    ]
    lines = [4 + member for member, present in enumerate(found) if present != (kind == "supports")]
    table = extension("%...", "".join("({},{},{})".format(*row) for row in rows), kind)
    result = verdict(group(table, *("x[{}] x[{}] x[{}]".format(*scope) for scope in scopes)), values)
    assert result.message.startswith(f"line {lines[0]}: extension is violated" if lines else "OK")
