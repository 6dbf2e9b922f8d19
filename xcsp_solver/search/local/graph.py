"""Building a landscape. A quantity is a linear form over nodes, and equal nodes are shared."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from xcsp_solver.engine.state import NONE
from xcsp_solver.jit import Ints, Records
from xcsp_solver.problem.forms import Form, combine, scaled
from xcsp_solver.search.local import landscape as kinds
from xcsp_solver.search.local.landscape import Change, Landscape, Link, Node

MAX_LINKS, MAX_CELLS, MAX_LEVELS, MAX_MAGNITUDE = 200_000, 1 << 22, 500, 2**50
ZERO, ONE = Form({}, 0), Form({}, 1)
ABSENT = -(2**40)  # as the first count of a value that may be repeated


class NoLandscape(Exception):
    """The problem is too large for local search, or has a constraint that it does not handle."""


class Draft(NamedTuple):
    kind: int
    operands: tuple[tuple[int, int], ...]  # (node, factor)
    constant: int
    cell: int
    low: int
    high: int


def total(forms: Sequence[Form]) -> Form:
    return combine((1, form) for form in forms)


def difference(first: Form, second: Form) -> Form:
    return combine(((1, first), (-1, second)))


class Graph:
    def __init__(self) -> None:
        self.drafts: list[Draft] = []
        self.variables: dict[int, int] = {}  # by input node
        self.violations: set[int] = set()
        self._known: dict[Draft, Form] = {}
        self._cells: list[Ints] = []
        self._tables: dict[bytes, int] = {}
        self._cell_count = self._links = 0

    def range_of(self, form: Form) -> tuple[int, int]:
        low = high = form.constant
        for node, factor in form.weights.items():
            ends = factor * self.drafts[node].low, factor * self.drafts[node].high
            low, high = low + min(ends), high + max(ends)
        if max(-low, high, abs(form.constant), *map(abs, form.weights.values())) > MAX_MAGNITUDE:
            raise NoLandscape
        return low, high

    def _add(self, draft: Draft) -> Form:
        if draft.low == draft.high:
            return Form({}, draft.low)
        if draft not in self._known:
            self._links += len(draft.operands)
            if self._links > MAX_LINKS or max(-draft.low, draft.high) > MAX_MAGNITUDE:
                raise NoLandscape
            self._known[draft] = Form({len(self.drafts): 1}, 0)
            self.drafts.append(draft)
        return self._known[draft]

    def _store(self, cells: Ints) -> int:
        self._cells.append(cells)
        self._cell_count += len(cells)
        if self._cell_count > MAX_CELLS:
            raise NoLandscape
        return self._cell_count - len(cells)

    def input(self, variable: int, low: int, high: int) -> Form:
        if low < high:
            self.variables[len(self.drafts)] = variable
        return self._add(Draft(kinds.INPUT, (), low, variable, low, high))

    def node(self, form: Form) -> int:
        if not form.constant and list(form.weights.values()) == [1]:
            return next(iter(form.weights))
        low, high = self.range_of(form)
        draft = Draft(kinds.SUM, tuple(form.weights.items()), form.constant, 0, low, max(high, low + 1))
        return next(iter(self._add(draft).weights))

    def _of_sum(self, kind: int, form: Form, low: int, high: int, cell: int = 0) -> Form:
        return self._add(Draft(kind, tuple(form.weights.items()), form.constant, cell, low, high))

    def _of_operands(self, kind: int, forms: Sequence[Form], low: int, high: int, cell: int = 0) -> Form:
        return self._add(Draft(kind, tuple((self.node(form), 1) for form in forms), 0, cell, low, high))

    def positive_part(self, form: Form) -> Form:
        low, high = self.range_of(form)
        return form if low >= 0 else self._of_sum(kinds.POSITIVE_PART, form, 0, max(high, 0))

    def magnitude(self, form: Form) -> Form:
        low, high = self.range_of(form)
        if low >= 0 or high <= 0:
            return scaled(form, 1 if low >= 0 else -1)
        return self._of_sum(kinds.MAGNITUDE, form, 0, max(-low, high))

    def sign(self, form: Form) -> Form:
        low, high = self.range_of(form)
        return self._of_sum(kinds.SIGN, form, (low > 0) - (low < 0), (high > 0) - (high < 0))

    def is_zero(self, form: Form) -> Form:
        low, high = self.range_of(form)
        if (low, high) in ((0, 1), (-1, 0)):
            return scaled(form, -1 if high else 1, 1)
        return self._of_sum(kinds.IS_ZERO, form, low == high == 0, low <= 0 <= high)

    def is_positive(self, form: Form) -> Form:
        low, high = self.range_of(form)
        return form if (low, high) == (0, 1) else self._of_sum(kinds.IS_POSITIVE, form, low > 0, high > 0)

    def lookup(self, index: Form, values: Ints, start: int = 0) -> Form:
        """`values[index - start]`; beyond their ends, the nearest."""
        low, high = self.range_of(index)
        if high - low > MAX_CELLS:
            raise NoLandscape
        cells = values[np.clip(np.arange(low - start, high - start + 1), 0, len(values) - 1)].astype(np.int64)
        if (key := cells.tobytes()) not in self._tables:
            self._tables[key] = self._store(cells)
        return self._of_sum(kinds.LOOKUP, index, int(cells.min()), int(cells.max()), self._tables[key] - low)

    def product(self, first: Form, second: Form) -> Form:
        for constant, other in ((first, second), (second, first)):
            if not constant.weights:
                return scaled(other, constant.constant)
        corners = [a * b for a in self.range_of(first) for b in self.range_of(second)]
        return self._of_operands(kinds.PRODUCT, (first, second), min(corners), max(corners))

    def quotient(self, dividend: Form, divisor: Form) -> Form:
        (low, high), least_divisor = self.range_of(dividend), self.range_of(divisor)[0]
        most = max(-low, high) // max(least_divisor, 1)
        return self._of_operands(
            kinds.QUOTIENT, (dividend, divisor), 0 if min(low, least_divisor) >= 0 else -most, most
        )

    def minimum(self, forms: Sequence[Form]) -> Form:
        lows, highs = zip(*map(self.range_of, forms), strict=True)
        return forms[0] if len(forms) == 1 else self._of_operands(kinds.MINIMUM, forms, min(lows), min(highs))

    def maximum(self, forms: Sequence[Form]) -> Form:
        return scaled(self.minimum([scaled(form, -1) for form in forms]), -1)

    def selection(self, index: Form, forms: Sequence[Form]) -> Form:
        if not any(form.weights for form in forms):
            return self.lookup(index, np.array([form.constant for form in forms]))
        lows, highs = zip(*map(self.range_of, forms), strict=True)
        return self._of_operands(kinds.SELECTION, (index, *forms), min(lows), max(highs))

    def duplicates(self, forms: Sequence[Form], excepted: Collection[int] = ()) -> Form:
        """How many of the values repeat an earlier one."""
        lows, highs = zip(*map(self.range_of, forms), strict=True)
        low, high = min(lows), max(highs) + 1
        if high - low > MAX_CELLS:
            raise NoLandscape
        counts = np.zeros(high - low + 1, np.int64)
        counts[[value - low for value in excepted if low <= value <= high]] = ABSENT
        return self._of_operands(kinds.DUPLICATES, forms, 0, len(forms) - 1, self._store(counts) - low)

    def forbid(self, violation: Form) -> None:
        """It is never negative, and must be 0."""
        if violation != ZERO:
            self.violations.add(self.node(violation))

    def _needed_nodes(self, goal: int) -> list[int]:
        """Those, other than inputs, on which a violation or the objective depends."""
        needed = {goal, *self.violations}
        for node in reversed(range(len(self.drafts))):
            if node in needed:
                needed.update(operand for operand, _ in self.drafts[node].operands)
        return [node for node, draft in enumerate(self.drafts) if draft.kind and node in needed]

    def build(self, objective: Form | None) -> Landscape:
        goal = NONE if objective is None else self.node(objective)
        levels: list[int] = []
        for draft in self.drafts:
            levels.append(1 + max((levels[node] for node, _ in draft.operands), default=0) if draft.kind else 0)
        if not self.variables or max(levels) > MAX_LEVELS:
            raise NoLandscape
        by_variable = sorted(self.variables, key=self.variables.__getitem__)
        order = np.array(by_variable + self._needed_nodes(goal))
        ranks = np.zeros(len(self.drafts), np.int64)
        ranks[order] = np.arange(len(order))
        g = Landscape(node_count=len(order), input_count=len(by_variable), variables=sorted(self.variables.values()))
        g.objective = NONE if goal == NONE else int(ranks[goal])
        g.nodes, g.changes = Records(Node, len(order)), Records(Change, len(order))
        drafts = [self.drafts[node] for node in order.tolist()]
        _fill(g.nodes, kind=[d.kind for d in drafts], total=[d.constant for d in drafts], cell=[d.cell for d in drafts])
        _fill(g.nodes, level=np.array(levels)[order], is_violation=np.isin(order, list(self.violations)))
        _link(g, drafts, ranks)
        sizes = np.bincount(np.array(levels)[order])
        g.level_count, g.waiting = len(sizes), np.zeros(len(order), np.int32)
        g.level_starts, g.level_ends = np.tile(np.cumsum(sizes) - sizes, (2, 1)).astype(np.int32)
        g.cells = np.concatenate([*self._cells, [0]])
        return g


def _fill(records: Records[Any], **columns: Any) -> Records[Any]:
    for name, column in columns.items():
        records.column(name)[:] = column
    return records


def _link(g: Landscape, drafts: list[Draft], ranks: Ints) -> None:
    counts = np.array([len(draft.operands) for draft in drafts])
    sources, factors = np.array([link for draft in drafts for link in draft.operands], np.int64).reshape(-1, 2).T
    sources, users = ranks[sources], np.repeat(np.arange(len(drafts)), counts)
    by_source, uses = np.argsort(sources, kind="stable"), np.bincount(sources, minlength=len(drafts))
    g.operands = _fill(Records(Link, len(users)), node=sources, factor=factors)
    g.uses = _fill(Records(Link, len(users)), node=users[by_source], factor=factors[by_source])
    _fill(g.nodes, first_operand=np.cumsum(counts) - counts, operand_count=counts)
    _fill(g.nodes, first_use=np.cumsum(uses) - uses, use_count=uses)
    g.recounts = np.zeros(2 * len(users), np.int64)
