"""minimum, maximum and their positions, element, channel and circuit."""

from typing import cast, get_args

from xcsp_parser import constraints as records
from xcsp_parser.messages import quote, require
from xcsp_parser.nodes import Node
from xcsp_parser.terms import Condition


def _rank(node: Node) -> records.Rank:
    rank = node.attribute("rank", "any")
    require(rank in get_args(records.Rank), f"rank is any, first or last, not {quote(rank)}")
    return cast(records.Rank, rank)


def read_extremum(node: Node, line: int) -> records.Extremum:
    greatest = node.tag == "maximum"
    items, index = node.child("list"), node.optional("index")
    if index is None:
        return records.Extremum(greatest, items.terms(), node.child("condition").condition(), line=line)
    test = node.optional("condition")
    condition = test.condition() if test else None
    start = items.number("startIndex")
    return records.Extremum(greatest, items.terms(), condition, index.term(), start, _rank(index), line=line)


def read_extremum_arg(node: Node, line: int) -> records.ExtremumArg:
    items, condition = node.child("list"), node.child("condition").condition()
    greatest = node.tag == "maximumArg"
    return records.ExtremumArg(greatest, items.terms(), condition, _rank(node), items.number("startIndex"), line=line)


def _element_condition(node: Node) -> Condition:
    tests = node.all("value") + node.all("condition")
    require(len(tests) == 1, "<element> needs either <value> or <condition>")
    return Condition("eq", tests[0].term()) if tests[0].tag == "value" else tests[0].condition()


def read_element(node: Node, line: int) -> records.Constraint:
    condition = _element_condition(node)
    if matrix := node.optional("matrix"):
        row, column = node.child("index").terms(2)
        starts = matrix.number("startRowIndex"), matrix.number("startColIndex")
        return records.ElementMatrix(matrix.rows(), row, column, condition, *starts, line=line)
    items = node.child("list")
    start = items.number("startIndex")
    if index := node.optional("index"):
        return records.Element(items.terms(), index.term(), condition, start, _rank(index), line=line)
    reifier = node.attribute("reifiedBy")
    reified_by = node.vocabulary.expression(reifier) if "reifiedBy" in node.attributes else None
    return records.Membership(items.terms(), condition, reified_by, line=line)


def read_channel(node: Node, line: int) -> records.Constraint:
    lists = node.all("list")
    if len(lists) == 2:
        first, second = (items.terms() for items in lists)
        require(len(first) <= len(second), "the first <list> of <channel> is longer than the second")
        first_start, second_start = (items.number("startIndex") for items in lists)
        return records.ChannelLists(first, second, first_start, second_start, line=line)
    require(len(lists) < 2, "<channel> has more than two <list>")
    items = node.main()
    if value := node.optional("value"):
        return records.ChannelValue(items.terms(), value.term(), items.number("startIndex"), line=line)
    return records.Channel(items.terms(), items.number("startIndex"), line=line)


def read_circuit(node: Node, line: int) -> records.Circuit:
    items, size = node.main(), node.optional("size")
    start = items.number("startIndex", node.number("startIndex"))
    return records.Circuit(items.terms(), size.term() if size else None, start, line=line)
