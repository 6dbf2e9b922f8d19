"""A symbol is any word, and means the same wherever it stands."""

from html import escape
from pathlib import Path

import pytest
from lxml import etree

from tests.support import brute_force
from tests.support.solving import assert_solved_as_brute_force
from tests.support.xml_instances import document, extension, group, intension
from xcsp_parser import parse_instance, read_instance
from xcsp_parser.answer import read_answer
from xcsp_parser.errors import InputError, UnsupportedError
from xcsp_parser.solutions import format_instantiation, values_by_name, values_by_number
from xcsp_solver.check import check_solution

WORDS = ["north-east", "1st", "v1.2", "a+", "+", "é", "a/b", "a:b", "a&b", "a<b", "it's", "C#", "-a", ".a", "a..b"]
WORDS += ["50%", "%a", "a%1", "a*", "a[0]", "s", "≠a", "0", "1", "12", "-1", "007"]
COMPACT_WORDS = ["2x3", "1..3", "{1}"]
# Each lets s[0] be the symbol @ only, and s[1] be b only.
IN_CELLS = [
    extension("s[]", "(@,b)(no-such,b)"),
    extension("s[] y", "(@,b,0)(@,b,1)"),
    extension("s[]", "(a,*)(b,*)(*,a)(*,@)", "conflicts"),
    intension("and(eq(s[0],@),notin(s[1],set(a,@)))"),
    group(intension("and(eq(%0,@),eq(%1,b))"), "s[0] s[1]"),
    group(extension("%...", "(@,b)"), "s[]"),
    "<mdd><list> s[1] </list><transitions> (r,b,t) </transitions></mdd>" + intension("eq(@,s[0])"),
]
IN_LISTS = [
    extension("s[0]", "@ no-such") + extension("s[1]", "a @", "conflicts"),
    group(intension("eq(%0,%1)"), "s[0] @", "s[1] b"),
    "<instantiation><list> s[] </list><values> @ b </values></instantiation>",
    *(
        f"<regular><list> s[] </list><transitions> {arcs} </transitions><start>p</start><final>r</final></regular>"
        for arcs in ("(p,@,q)(q,b,r)", "(p,{@},q)(q,∁{a,@},r)")
    ),
]


def instance_with(word, constraints):
    variables = '<array id="s" size="[2]" type="symbolic"> a b @ </array> <var id="y"> 0 1 </var>'
    return parse_instance(document(constraints, variables).replace("@", escape(word)))


def named_solutions(instance):
    return [tuple(values_by_name(instance, values).values()) for values, _ in brute_force.solutions(instance)]


def test_symbols_with_a_hyphen():
    instance = read_instance(Path(__file__).parents[1] / "faults" / "symbols-with-a-hyphen.xml")
    assert len(named_solutions(instance)) == 6 and ("north-east", "east") in named_solutions(instance)
    assert_solved_as_brute_force(instance)


@pytest.mark.parametrize("word", WORDS + COMPACT_WORDS)
def test_a_symbol_wherever_it_can_stand(word):
    for constraints in IN_CELLS + IN_LISTS * (word in WORDS):
        instance = instance_with(word, constraints)
        assert named_solutions(instance) == [(word, "b", 0), (word, "b", 1)], constraints
        assert_solved_as_brute_force(instance)


@pytest.mark.parametrize("word", WORDS + COMPACT_WORDS)
def test_a_solution_is_xml_and_reads_back(word):
    instance = instance_with(word, IN_CELLS[0])
    values = list(next(iter(brute_force.solutions(instance)))[0])
    line = format_instantiation(instance, values)
    assert etree.fromstring(line).findtext("values").split() == [word, "b", "0"]
    for text in (line, line.replace(escape(word), word)):
        assert values_by_number(instance, read_answer(text).instantiation) == values
    assert f"s[1] = {word}" in check_solution(instance, [values[0], values[0], 0]).message


def test_a_number_is_a_symbol_in_one_column_and_an_integer_in_another():
    assert named_solutions(instance_with("1", extension("s[] y", "(1,a,1)(0,a,0)(2,a,0)"))) == [("1", "a", 1)]


@pytest.mark.parametrize("number", ["1.5", "1e3", "2x3"])
def test_a_malformed_number_does_not_pass_for_a_symbol(number):
    with pytest.raises(InputError, match="malformed integer"):
        instance_with("c", extension("s[0] y", f"(a,{number})"))


@pytest.mark.parametrize("word", COMPACT_WORDS)
def test_a_word_with_two_meanings_in_a_list_is_refused(word):
    with pytest.raises(UnsupportedError, match="rename the symbol"):
        instance_with(word, group(intension("eq(%0,%1)"), "s[0] @"))


@pytest.mark.parametrize(
    ("word", "error", "message"),
    [("*", InputError, "wildcard"), ("%0", InputError, "parameter"), ("7 07", UnsupportedError, "same integer")],
)
def test_words_that_cannot_be_symbols(word, error, message):
    with pytest.raises(error, match=message):
        instance_with(word, "")


def test_symbols_in_an_undeclared_code_page_are_not_merged():
    with pytest.raises(InputError, match="encoding"):
        parse_instance(document("", '<var id="s" type="symbolic"> côte cäte </var>').encode("cp1252"))
