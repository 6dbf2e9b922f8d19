"""Laying out the nodes of a `GraphBuilder` as the arrays of an `InvariantGraph`."""

import numpy as np

from xcsp_solver.jit import Ints, Records
from xcsp_solver.local import invariants as kinds
from xcsp_solver.local.graph import MAX_CELLS, GraphBuilder, NoInvariantGraph
from xcsp_solver.local.invariants import Change, InvariantGraph, Link, Node, ViolationRecord
from xcsp_solver.problem.forms import Form
from xcsp_solver.problem.vectors import NONE, grouped

MAX_LEVELS = 1000
MIN_TESTS, MAX_TEST_SPARSENESS = 3, 64  # for an index by value: the tests, and the values for each test
UPDATES_PER_MOVE = 3  # that fit even if each touches every node


def _needed_nodes(graph: GraphBuilder, cost: int) -> list[int]:
    """The nodes, other than inputs, on which a violation or the objective depends."""
    needed = {cost, *graph.violations, *(node for _, nodes in graph.measures for node in nodes)}
    for node in reversed(range(len(graph.specs))):
        if node in needed:
            needed.update(operand for operand, _ in graph.specs[node].operands)
    return [node for node, spec in enumerate(graph.specs) if spec.kind and node in needed]


def _levels(graph: GraphBuilder) -> Ints:
    levels: list[int] = []
    for spec in graph.specs:
        levels.append(1 + max([levels[node] for node, _ in spec.operands], default=0) if spec.kind else 0)
    return np.array(levels)


def _index_tests(graph: GraphBuilder, g: InvariantGraph) -> None:
    """Index by value the nodes that compare one node with constants, so that a change touches only two of them."""
    kind, constants, firsts = (g.nodes.column(name) for name in ("kind", "total", "first_operand"))
    tests = np.flatnonzero((kind == kinds.IS_ZERO) & (g.nodes.column("operand_count") == 1))
    tests = tests[g.operands.column("factor")[firsts[tests]] == 1]
    subjects = g.operands.column("node")[firsts[tests]]
    for members in grouped(subjects):
        subject, own = subjects[members[0]], tests[members]
        span = int(g.highs[subject] - g.lows[subject]) + 1
        if len(own) >= MIN_TESTS and span <= min(MAX_TEST_SPARSENESS * len(own), MAX_CELLS - graph.cell_count):
            table = np.full(span, NONE)
            table[-constants[own] - g.lows[subject]] = own
            g.nodes.column("tests")[subject] = graph.store(table)
            kind[own], g.nodes.column("cell")[own] = kinds.EQUALS, -constants[own]


def _index_loads(g: InvariantGraph) -> None:
    loads, cells = np.flatnonzero(g.nodes.column("kind") == kinds.LOAD), g.nodes.column("cell")
    tallies = g.operands.column("node")[g.nodes.column("first_operand")[loads]]
    np.asarray(g.cells)[cells[tallies] + cells[loads]] = loads


def _link_uses(g: InvariantGraph) -> None:
    """List, for each node, those that have it as an operand."""
    counts, sources = g.nodes.column("operand_count"), g.operands.column("node")
    users = np.repeat(np.arange(g.node_count), counts)
    kind, positions = g.nodes.column("kind")[users], np.arange(len(users)) - g.nodes.column("first_operand")[users]
    factors = np.where(kind == kinds.SELECTION, positions, g.operands.column("factor"))
    told = np.flatnonzero(kind != kinds.EQUALS)
    told = told[np.argsort(sources[told], kind="stable")]
    uses = np.bincount(sources[told], minlength=g.node_count)
    g.uses = Records(Link, len(told))
    g.uses.fill(node=users[told], factor=factors[told])
    g.nodes.fill(first_use=np.cumsum(uses) - uses, use_count=uses)
    recounts = 2 * int((kind == kinds.DUPLICATES).sum())
    g.recounts, g.recount_room = np.zeros(UPDATES_PER_MOVE * recounts, np.int64), (UPDATES_PER_MOVE - 1) * recounts


def _place_violations(graph: GraphBuilder, g: InvariantGraph, ranks: Ints) -> None:
    g.measures = Records(ViolationRecord, len(graph.measures))
    vars(g)["kept_alive"] = graph.measures
    is_constant = (g.nodes.column("kind") == kinds.SUM) & (g.nodes.column("operand_count") == 0)
    for number, (violation, nodes) in enumerate(graph.measures):
        violation.scope.place(ranks[nodes], is_constant[ranks[nodes]])
        record = g.measures[number]
        record.violation = violation.address
        record.measure, record.jump = violation.measure.address, violation.jump.address


def lay_out(graph: GraphBuilder, objective: Form | None) -> InvariantGraph:
    cost = NONE if objective is None else graph.node(objective)
    levels = _levels(graph)
    if not graph.variables or levels.max() > MAX_LEVELS:
        raise NoInvariantGraph
    by_variable = sorted(graph.variables, key=graph.variables.__getitem__)
    order = np.array(by_variable + _needed_nodes(graph, cost))
    ranks, count = np.zeros(len(graph.specs), np.int64), len(order)
    ranks[order] = np.arange(count)
    kind, operands, constants, cells, lows, highs = zip(*map(graph.specs.__getitem__, order.tolist()), strict=True)
    g = InvariantGraph(node_count=count, input_count=len(by_variable), variables=sorted(graph.variables.values()))
    g.objective, g.lows, g.highs = NONE if cost == NONE else int(ranks[cost]), np.array(lows), np.array(highs)
    g.nodes, arities = Records(Node, count), np.array([*map(len, operands)])
    g.nodes.fill(kind=kind, total=constants, cell=cells, level=levels[order], tests=NONE, operand_count=arities)
    g.nodes.fill(is_violation=np.isin(order, list(graph.violations)), first_operand=np.cumsum(arities) - arities)
    sources, factors = np.array([link for links in operands for link in links], np.int64).reshape(-1, 2).T
    g.operands = Records(Link, len(sources))
    g.operands.fill(node=ranks[sources], factor=factors)
    _index_tests(graph, g)
    _link_uses(g)
    _place_violations(graph, g, ranks)
    g.changes, g.change_room = Records(Change, UPDATES_PER_MOVE * count), (UPDATES_PER_MOVE - 1) * count
    sizes = np.bincount(levels[order])
    g.level_count, g.waiting = len(sizes), np.zeros(count, np.int32)
    g.level_starts, g.level_ends = np.tile(np.cumsum(sizes) - sizes, (2, 1)).astype(np.int32)
    g.cells = np.concatenate([*graph.cells, [0]])
    _index_loads(g)
    return g
