"""sum, count, nValues and cardinality."""

from xcsp_parser.constraints import Cardinality, Count, NValues, Sum
from xcsp_parser.forms.comparisons import excepted_values
from xcsp_parser.messages import require
from xcsp_parser.nodes import Node
from xcsp_parser.terms import Terms
from xcsp_parser.vocabulary import Vocabulary


def coefficients_of(node: Node, count: int) -> Terms:
    coefficients = node.optional("coeffs")
    return coefficients.terms(count) if coefficients else (1,) * count


def read_sum(node: Node, line: int) -> Sum:
    terms = node.child("list").terms()
    return Sum(terms, coefficients_of(node, len(terms)), node.child("condition").condition(), line=line)


def read_count(node: Node, line: int) -> Count:
    terms = node.child("list").terms()
    return Count(terms, node.child("values").terms_if_any(), node.child("condition").condition(), line=line)


def read_n_values(node: Node, line: int) -> NValues:
    return NValues(node.child("list").terms(), excepted_values(node), node.child("condition").condition(), line=line)


def read_cardinality(node: Node, line: int) -> Cardinality:
    terms = node.child("list").terms()
    values = node.child("values").terms_if_any()
    items = node.child("occurs").parse(Vocabulary.items)
    occurs = tuple([item for item in items if not isinstance(item, frozenset)])
    require(len(occurs) == len(items), "<occurs> cannot hold a set")
    require(len(occurs) == len(values), f"<occurs> has {len(occurs)} items instead of {len(values)}")
    return Cardinality(terms, values, occurs, node.child("values").flag("closed"), line=line)
