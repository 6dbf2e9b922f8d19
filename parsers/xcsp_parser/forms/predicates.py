"""intension, the logical meta-constraints over it, and clause."""

from xcsp_parser.constraints import Clause, Intension
from xcsp_parser.expressions import as_boolean, make_call
from xcsp_parser.messages import require
from xcsp_parser.nodes import Node, unsupported_element
from xcsp_parser.terms import Call, Term
from xcsp_parser.vocabulary import Vocabulary

_CONNECTIVES = {
    "and": "and",
    "or": "or",
    "not": "not",
    "xor": "xor",
    "iff": "iff",
    "ifThen": "imp",
    "ifThenElse": "if",
}
TAGS = ("intension", *_CONNECTIVES)


def read_intension(node: Node, line: int) -> Intension:
    return Intension(_predicate(node), line=line)


def _predicate(node: Node) -> Term:
    if node.tag == "intension":
        return node.main("function").parse(Vocabulary.expression)
    operands = []
    for child in node.children:
        if child.tag not in TAGS:
            raise unsupported_element(child.tag, child.line, node.tag)
        operands.append(as_boolean(_predicate(child)))
    for tag in TAGS:
        node.all(tag)
    if len(operands) == 1 and node.tag in ("and", "or", "xor"):
        return operands[0]
    return make_call(_CONNECTIVES[node.tag], operands)


def read_clause(node: Node, line: int) -> Clause:
    positive: list[Term] = []
    negative: list[Term] = []
    for literal in node.main().terms_if_any():
        if isinstance(literal, Call):
            require(literal.operator == "not", "a literal of <clause> is a variable or its negation")
            negative.append(literal.operands[0])
        else:
            positive.append(literal)
    return Clause(tuple(positive), tuple(negative), line=line)
