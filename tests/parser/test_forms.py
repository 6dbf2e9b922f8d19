"""The records that the reader makes, where the stored cases do not show them."""

import itertools
import re

import pytest

from tests.support.brute_force import solutions
from tests.support.instances import assert_matches_brute_force
from tests.support.xml_instances import document, extension, group, intension
from xcsp_parser import parse_instance
from xcsp_parser.constraints import STAR, Extension, ExtensionGroup, Intension, IntensionGroup
from xcsp_parser.errors import InputError
from xcsp_parser.instance import HOLE
from xcsp_parser.terms import Call, Interval, Variable
from xcsp_solver.check import check_solution
from xcsp_solver.run.sizes import constraints_by_kind

THREE = '<array id="x" size="[3]"> 0..3 </array>'
A, B, C = (intension(f"lt(x[{i}],2)") for i in range(3))


def constraints(text):
    return parse_instance(document(text)).constraints


def test_holes_have_no_number_and_domains_are_shared():
    array = (
        '<array id="a" size="[4]"><domain for="a[0] a[3]" id="d"> 1 2 5 </domain><domain for="a[2]" as="d"/></array>'
    )
    annotations = "<annotations><decision> b a[] </decision><restarts/></annotations></instance>"
    text = document("", array + '<var id="b" as="a"/><var id="c" as="b"/>').replace("</instance>", annotations)
    instance = parse_instance(text)
    assert [item.cells.tolist() for item in instance.declarations] == [[0, HOLE, 1, 2], 3, 4]
    assert [domain.intervals for domain in instance.domains] == [(Interval(1, 2), Interval(5, 5))]
    assert instance.decision_variables == (3, 0, 1, 2)


def test_a_group_of_predicates_stays_whole():
    other, whole = constraints(group(intension("lt(add(%1,y),%0)"), "x[0..1]", "neg(y) 1", "-5 x[3]"))
    assert isinstance(whole, IntensionGroup)
    assert whole.template == Call("lt", (Call("add", (Variable(1), Variable(2))), Variable(0)))
    assert whole.arguments.tolist() == [[0, 1, 8], [-5, 3, 8]]
    assert whole.is_variable.tolist() == [[True, True, True], [False, True, True]]
    assert whole.lines.tolist() == [4, 6]
    assert (type(other), other.line) == (Intension, 5)


def test_a_group_of_tables_shares_its_table():
    whole, other = constraints(group(extension("%1 y %0", "(0,*,-1)"), "x[0] x[1]", "2 x[2]"))
    assert (type(whole), type(other)) == (ExtensionGroup, Extension)
    assert whole.scopes.tolist() == [[1, 8, 0]]
    assert other.scope == (Variable(2), Variable(8), 2)
    assert whole.table is other.table
    assert (whole.table.rows.tolist(), whole.table.starred) == ([[0, STAR, -1]], True)


def test_large_tables_and_groups_cross_chunks_whole():
    rows = [[i, -7 * i] for i in range(90_000)]
    tuples = "".join(f"({a},{b})" for a, b in rows)
    members = group(intension("ne(%0,%1)"), *(f"x[{i % 4}] {i}" for i in range(9000)))
    table, whole, *rest = constraints(f"<block>{extension('y y', tuples)}<block>{members}</block></block>" + A * 5000)
    assert table.table.rows.tolist() == rows
    assert whole.arguments.tolist() == [[i % 4, i] for i in range(9000)]
    assert sum(len(getattr(c, "lines", [c.line])) for c in rest) == 5000


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (f"<and>{A}<not>{B}</not></and>", lambda a, b, c: a < 2 <= b),
        (f"<or>{A}{intension('x[1]')}</or>", lambda a, b, c: a < 2 or b == 1),
        (f"<xor>{A}{B}{C}</xor>", lambda a, b, c: (a < 2) ^ (b < 2) ^ (c < 2)),
        (f"<iff>{A}{B}{C}</iff>", lambda a, b, c: (a < 2) == (b < 2) == (c < 2)),
        (f"<ifThenElse>{A}{B}{C}</ifThenElse>", lambda a, b, c: b < 2 if a < 2 else c < 2),
        (group(f"<ifThen>{A}{intension('eq(%0,3)')}</ifThen>", "x[1]", "x[2]"), lambda a, b, c: a > 1 or b == c == 3),
        (intension("lt(x[0],x[1],x[2])"), lambda a, b, c: a < b < c),
        (intension("in(x[0],set(x[1],2))"), lambda a, b, c: a in (b, 2)),
        (intension("notin(x[0],set())"), lambda a, b, c: True),
        (group(intension("eq(%0,add(%...))"), "3 x[]", "x[]"), lambda a, b, c: a + b + c == 3 and a == b + c),
        (group(intension("in(%0,%1)"), "x[0] set(1,3)", "x[1] {0}"), lambda a, b, c: a in (1, 3) and b == 0),
        (group(extension("%0", "1..2"), "x[0]", "x[2]"), lambda a, b, c: {a, c} <= {1, 2}),
        (group(extension("%0 %1", "(%2,*)"), "x[0] x[1] 3"), lambda a, b, c: a == 3),
        (extension("x[0]", "(1)(3)", "conflicts"), lambda a, b, c: a in (0, 2)),
        (extension("x[0]", "*", "conflicts"), lambda a, b, c: False),
        (
            group("<sum><list> %... </list><condition> (in,%0..%1) </condition></sum>", "2 3 x[]"),
            lambda a, b, c: 2 <= a + b + c <= 3,
        ),
        (
            "<cardinality><list> x[0..1] </list><values> 0 1 </values><occurs> x[2] 1..2 </occurs></cardinality>",
            lambda a, b, c: [a, b].count(0) == c and 1 in (a, b),
        ),
        (
            '<circuit startIndex="1"><list> x[] </list><size> 3 </size></circuit>',
            lambda a, b, c: (a, b, c) in ((2, 3, 1), (3, 1, 2)),
        ),
        (
            '<binPacking><list> x[] </list><sizes> 1 2 4 </sizes><conditions startIndex="2"> (eq,5)(le,2) </conditions>'
            "</binPacking>",
            lambda a, b, c: (a, b, c) == (2, 3, 2),
        ),
        (
            '<maximum><list startIndex="1"> x[0..1] </list><index rank="last"> x[2] </index></maximum>',
            lambda a, b, c: c == (1 if a > b else 2),
        ),
        (
            "<noOverlap><origins> (0,0)(x[0],x[1]) </origins><lengths> (2,x[2])(1,1) </lengths></noOverlap>",
            lambda a, b, c: c == 0 or a >= 2 or b >= c,
        ),
    ],
)
def test_rare_forms_mean_what_they_say(text, meaning):
    found = [values for values, _ in solutions(parse_instance(document(text, THREE)))]
    assert found == [(a, b, c) for a in range(4) for b in range(4) for c in range(4) if meaning(a, b, c)]


def test_look_alike_predicates_become_a_group_and_keep_their_lines():
    elements = "".join(f"\n<intension> le(add(x[{i % 7}],{i}),x[7]) </intension>" for i in range(100))
    instance = parse_instance(document(elements, '<array id="x" size="[8]"> 0..200 </array>'))
    assert isinstance(instance.constraints[-1], IntensionGroup)
    assert check_solution(instance, [0] * 7 + [99]).valid
    first_line = instance.constraints[0].line
    assert f"line {first_line + 99} " in check_solution(instance, [0] * 7 + [98]).message.replace(":", " ").replace(
        ",", " "
    )
    with pytest.raises(InputError, match=f"line {first_line + 100}: .*undeclared"):
        parse_instance(
            document(
                elements + "\n<intension> le(add(y,1),x[7]) </intension>", '<array id="x" size="[8]"> 0 1 </array>'
            )
        )


@pytest.mark.parametrize("condition", ["(le,%3)", "(ne,x[0])", "(in,1..4)"])
def test_a_group_of_short_sums_means_what_its_members_do(condition):
    template = f"<sum><list> %0 %1 x[3] </list><coeffs> 2 %2 -1 </coeffs><condition> {condition} </condition></sum>"
    members = [
        (f"x[{i % 3}]", f"x[{i % 2 + 1}]", str(i % 2 + 1), f"{5 + i % 3}")[: 3 + ("%3" in condition)] for i in range(70)
    ]
    grouped = f"<group>{template}{''.join('<args> ' + ' '.join(words) + ' </args>' for words in members)}</group>"
    apart = "".join(re.sub(r"%(\d)", lambda match, words=words: words[int(match[1])], template) for words in members)
    grouped, apart = (
        parse_instance(document(text, '<array id="x" size="[4]"> 0..2 </array>')) for text in (grouped, apart)
    )
    assert len(grouped.constraints) == (70 if "in" in condition else 1)
    assert constraints_by_kind(grouped) == {"sum": 70}
    for values in itertools.product(range(3), repeat=4):
        assert check_solution(grouped, values).message == check_solution(apart, values).message
    assert_matches_brute_force(grouped)


@pytest.mark.parametrize("extreme", [9, 127, -127, -128, 128, 9999, 10_000, -(2**15), 2**31, 2**61])
def test_a_long_table_keeps_its_values_and_its_stars(extreme):
    rows = [(STAR, 1), *((i % 100, i % 7) for i in range(40_000)), (extreme, STAR), (3, extreme)]
    tuples = "".join("(" + ",".join("*" if cell == STAR else str(cell) for cell in row) + ")" for row in rows)
    text = f"<extension><list> x[] </list><supports> {tuples} </supports></extension>"
    instance = parse_instance(document(text, f'<array id="x" size="[2]"> {-(2**61)}..{2**61} </array>'))
    assert instance.constraints[0].table.rows.tolist() == [*map(list, rows)]
    assert check_solution(instance, [extreme, -5]).valid and not check_solution(instance, [-129, -128]).valid
