"""What pycsp3 writes when a model's data leave a constraint one list, one item or none."""

from pathlib import Path

import pytest

from tests.support import brute_force
from tests.support.solving import assert_solved_as_brute_force
from tests.support.xml_instances import document, group
from xcsp_parser import parse_instance, read_instance

VARIABLES = '<array id="x" size="[2]"> 0..2 </array>'  # nine assignments
STRICTLY = "<operator> lt </operator>"
NO_TASKS = "<origins/><lengths/><heights/>"


def assert_count(instance, count):
    assert len(list(brute_force.solutions(instance))) == count
    assert_solved_as_brute_force(instance)


def test_lex_on_a_single_list():
    assert_count(read_instance(Path(__file__).parents[1] / "faults" / "lex-on-a-single-list.xml"), 3)


@pytest.mark.parametrize(
    ("constraint", "count"),
    [
        (f"<lex><list> x[] </list>{STRICTLY}</lex>", 9),
        (f"<lex><list> div(x[0],x[1]) </list>{STRICTLY}</lex>", 6),
        (group(f"<lex><list> %... </list>{STRICTLY}</lex>", "x[]", "x[0]"), 9),
        (f"<lex><list> x[0] </list><list> x[1] </list>{STRICTLY}</lex>", 3),
        (f"<lex><matrix> (x[0],x[1]) </matrix>{STRICTLY}</lex>", 3),
        (f"<lex><matrix> (x[0])(x[1]) </matrix>{STRICTLY}</lex>", 3),
        (f"<lex><matrix> (x[0]) </matrix>{STRICTLY}</lex>", 9),
        (f"<ordered><list> x[0] </list><lengths/>{STRICTLY}</ordered>", 9),
        ("<allDifferent><list> x[] </list></allDifferent>", 6),
        ("<allDifferent><list> x[] </list><except> (0,0) </except></allDifferent>", 9),
        ("<allDifferent><list> x[0] </list><list> x[1] </list><except> (0) </except></allDifferent>", 7),
        ("<allDifferent><matrix> (x[0],x[1]) </matrix></allDifferent>", 6),
        ("<allEqual> x[0] </allEqual>", 9),
        ("<channel> x[0] </channel>", 3),
        ("<circuit> x[0] </circuit>", 0),
        ("<noOverlap><origins> x[0] </origins><lengths> 1 </lengths></noOverlap>", 9),
        ("<count><list> x[0] </list><values/><condition> (eq,x[1]) </condition></count>", 3),
        ("<cardinality><list> x[] </list><values/><occurs/></cardinality>", 9),
        ('<cardinality><list> x[] </list><values closed="true"/><occurs/></cardinality>', 0),
        (f"<cumulative>{NO_TASKS}<condition> (le,1) </condition></cumulative>", 9),
        (f"<cumulative>{NO_TASKS}<condition> (lt,x[0]) </condition></cumulative>", 6),
        (f"<cumulative>{NO_TASKS}<condition> (ge,x[0]) </condition></cumulative>", 3),
        (f"<cumulative>{NO_TASKS}<condition> (in,1..2) </condition></cumulative>", 0),
        ("<clause> </clause>", 0),
    ],
)
def test_a_degenerate_form(constraint, count):
    assert_count(parse_instance(document(constraint, VARIABLES)), count)
