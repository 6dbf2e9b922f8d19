"""noOverlap, cumulative, binPacking, knapsack and flow."""

import re

from xcsp_parser import constraints as records
from xcsp_parser.messages import require
from xcsp_parser.nodes import Node
from xcsp_parser.terms import Comparison, Condition

_STARTS_WITH_TUPLE = re.compile(r"\s*\(")


def read_no_overlap(node: Node, line: int) -> records.NoOverlap:
    origins, lengths = node.child("origins"), node.child("lengths")
    if _STARTS_WITH_TUPLE.match(origins.text) or _STARTS_WITH_TUPLE.match(lengths.text):
        corners, sizes = origins.rows(), lengths.rows()
        same_shape = (len(corners), len(corners[0])) == (len(sizes), len(sizes[0]))
        require(same_shape, "<origins> and <lengths> differ in their number of boxes or of dimensions")
    else:
        corners = tuple(zip(origins.terms()))
        sizes = tuple(zip(lengths.terms(len(corners))))
    return records.NoOverlap(corners, sizes, node.flag("zeroIgnored", True), line=line)


def read_cumulative(node: Node, line: int) -> records.Cumulative:
    origins = node.child("origins").terms_if_any()
    lengths, heights = (node.child(tag).terms(len(origins)) for tag in ("lengths", "heights"))
    ends = node.child("ends").terms(len(origins)) if node.optional("ends") else None
    return records.Cumulative(origins, lengths, ends, heights, node.child("condition").condition(), line=line)


def read_bin_packing(node: Node, line: int) -> records.Constraint:
    bins = node.child("list").terms()
    sizes = node.child("sizes").integers(len(bins))
    tests = [test for tag in ("condition", "conditions", "limits", "loads") for test in node.all(tag)]
    require(len(tests) == 1, "<binPacking> needs one of <condition>, <conditions>, <limits> and <loads>")
    test = tests[0]
    if test.tag == "condition":
        return records.BinPacking(bins, sizes, test.condition(), line=line)
    if test.tag == "conditions":
        require(test.conditions(), "<conditions> is empty")
        return records.BinLoads(bins, sizes, test.conditions(), test.number("startIndex"), line=line)
    operator: Comparison = "le" if test.tag == "limits" else "eq"
    return records.BinLoads(bins, sizes, tuple(Condition(operator, term) for term in test.terms()), line=line)


def read_knapsack(node: Node, line: int) -> records.Knapsack:
    terms = node.child("list").terms()
    weights, profits = (node.child(tag).integers(len(terms)) for tag in ("weights", "profits"))
    require(len(node.all("condition")) == 2, "<knapsack> needs two <condition>")
    on_weight, on_profit = (test.condition() for test in node.all("condition"))
    return records.Knapsack(terms, weights, on_weight, profits, on_profit, line=line)


def read_flow(node: Node, line: int) -> records.Flow:
    terms, balance = node.child("list").terms(), node.child("balance").terms()
    arcs = tuple((source, target) for source, target in node.child("arcs").integer_rows(2))
    require(len(arcs) == len(terms), f"<arcs> has {len(arcs)} items instead of {len(terms)}")
    nodes = max(map(max, arcs)) - min(map(min, arcs)) + 1
    require(nodes <= len(balance), f"<balance> has {len(balance)} items for {nodes} nodes")
    if not (node.optional("weights") or node.optional("condition")):
        return records.Flow(terms, balance, arcs, None, None, line=line)
    weights = node.child("weights").terms(len(terms))
    return records.Flow(terms, balance, arcs, weights, node.child("condition").condition(), line=line)
