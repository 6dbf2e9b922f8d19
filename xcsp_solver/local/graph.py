"""Building the nodes of an invariant graph.

Each method takes and returns quantities, which are linear forms over nodes. So a sum needs no node of its own. Equal
nodes are shared, and a node that can take only one value becomes a constant.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.local import invariants as kinds
from xcsp_solver.local.violation import Violation
from xcsp_solver.problem.forms import Form, combine, scaled
from xcsp_solver.problem.value_set import ValueSet
from xcsp_solver.problem.vectors import NONE

LINKS_PER_NODE, MAX_CELLS, MAX_MAGNITUDE = 8, 1 << 24, 2**50
ZERO, ONE = Form({}, 0), Form({}, 1)
ABSENT = -(2**40)  # the initial count of a value that may be repeated, so that it never gets positive


class NoInvariantGraph(Exception):
    """The graph would pass its room, or the problem has a constraint that local search does not handle."""


class NodeSpec(NamedTuple):
    """A node before it is laid out. `low` and `high` bound its value."""

    kind: int
    operands: tuple[tuple[int, int], ...]  # (node, factor)
    constant: int
    cell: int
    low: int
    high: int


class Tally(NamedTuple):
    node: int
    values: range  # of its items
    weight: int  # of them all


def total(forms: Sequence[Form]) -> Form:
    return combine((1, form) for form in forms)


def difference(first: Form, second: Form) -> Form:
    return combine(((1, first), (-1, second)))


class GraphBuilder:
    def __init__(self, room: int) -> None:
        """`room` is the most nodes that it may make."""
        self.room = room
        self.specs: list[NodeSpec] = []
        self.variables: dict[int, int] = {}  # by input node
        self.violations: set[int] = set()
        self.measures: list[tuple[Violation, list[int]]] = []  # with the nodes of its scope
        self.cells: list[Ints] = []
        self.links = self.cell_count = 0
        self._known: dict[NodeSpec, Form] = {}
        self._tables: dict[bytes, tuple[int, ValueSet]] = {}  # the first cell, and the values
        self._images: dict[int, ValueSet] = {}

    def range_of(self, form: Form) -> tuple[int, int]:
        low = high = form.constant
        for node, factor in form.weights.items():
            spec = self.specs[node]
            least, most = (spec.low, spec.high) if factor > 0 else (spec.high, spec.low)
            low, high = low + factor * least, high + factor * most
        if max(-low, high, abs(form.constant), *map(abs, form.weights.values())) > MAX_MAGNITUDE:
            raise NoInvariantGraph
        return low, high

    def _add(self, spec: NodeSpec) -> Form:
        if spec.low == spec.high:
            return Form({}, spec.low)
        new = Form({len(self.specs): 1}, 0)
        if (known := self._known.setdefault(spec, new)) is new:
            self.links += len(spec.operands)
            self.specs.append(spec)
            if (
                max(len(self.specs), self.links // LINKS_PER_NODE) > self.room
                or max(-spec.low, spec.high) > MAX_MAGNITUDE
            ):
                raise NoInvariantGraph
        return known

    def store(self, cells: Ints) -> int:
        """Append to the cells that all the nodes share, and return the position of the first."""
        self.cells.append(cells)
        self.cell_count += len(cells)
        if self.cell_count > MAX_CELLS:
            raise NoInvariantGraph
        return self.cell_count - len(cells)

    def input(self, variable: int, low: int, high: int) -> Form:
        if low < high:
            self.variables[len(self.specs)] = variable
        return self._add(NodeSpec(kinds.INPUT, (), low, variable, low, high))

    def node(self, form: Form) -> int:
        """The node whose value is this quantity."""
        if not form.constant and list(form.weights.values()) == [1]:
            return next(iter(form.weights))
        low, high = self.range_of(form)
        spec = NodeSpec(kinds.SUM, tuple(form.weights.items()), form.constant, 0, low, max(high, low + 1))
        return next(iter(self._add(spec).weights))

    def _of_sum(self, kind: int, form: Form, low: int, high: int, cell: int = 0) -> Form:
        return self._add(NodeSpec(kind, tuple(form.weights.items()), form.constant, cell, low, high))

    def _of_operands(self, kind: int, forms: Sequence[Form], low: int, high: int, cell: int = 0) -> Form:
        return self._add(NodeSpec(kind, tuple((self.node(form), 1) for form in forms), 0, cell, low, high))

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
        if list(form.weights.values()) == [-1]:
            form = scaled(form, -1)
        return self._of_sum(kinds.IS_ZERO, form, low == high == 0, low <= 0 <= high)

    def is_positive(self, form: Form) -> Form:
        low, high = self.range_of(form)
        return form if (low, high) == (0, 1) else self._of_sum(kinds.IS_POSITIVE, form, low > 0, high > 0)

    def lookup(self, index: Form, values: Ints, start: int = 0) -> Form:
        """`values[index - start]`; beyond their ends, the nearest."""
        low, high = self.range_of(index)
        if high - low > MAX_CELLS:
            raise NoInvariantGraph
        cells = values.take(np.arange(low - start, high - start + 1), mode="clip").astype(np.int64)
        if (key := cells.tobytes()) not in self._tables:
            self._tables[key] = self.store(cells), ValueSet.of(cells)
        first, image = self._tables[key]
        found = self._of_sum(kinds.LOOKUP, index, image.low, image.high, first - low)
        self._images.update(dict.fromkeys(found.weights, image))
        return found

    def image_of(self, form: Form) -> ValueSet | None:
        """The values that a lookup can take."""
        return self._images.get(self.node(form)) if list(form.weights.values()) == [1] and not form.constant else None

    def product(self, first: Form, second: Form) -> Form:
        for constant, other in ((first, second), (second, first)):
            if not constant.weights:
                return scaled(other, constant.constant)
        corners = [a * b for a in self.range_of(first) for b in self.range_of(second)]
        return self._of_operands(kinds.PRODUCT, (first, second), min(corners), max(corners))

    def quotient(self, dividend: Form, divisor: Form) -> Form:
        (low, high), least_divisor = self.range_of(dividend), self.range_of(divisor)[0]
        most = max(-low, high) // max(least_divisor, 1)
        least = 0 if min(low, least_divisor) >= 0 else -most
        return self._of_operands(kinds.QUOTIENT, (dividend, divisor), least, most)

    def minimum(self, forms: Sequence[Form]) -> Form:
        lows, highs = zip(*map(self.range_of, forms), strict=True)
        if len(forms) == 1:
            return forms[0]
        if min(lows) == 0 and max(highs) == 1:  # a sum is cheaper to update
            return self.positive_part(scaled(total(forms), 1, 1 - len(forms))) if min(highs) else ZERO
        return self._add(NodeSpec(kinds.MINIMUM, tuple(map(self._multiple, forms)), 0, 0, min(lows), min(highs)))

    def _multiple(self, form: Form) -> tuple[int, int]:
        is_multiple = len(form.weights) == 1 and not form.constant
        return next(iter(form.weights.items())) if is_multiple else (self.node(form), 1)

    def maximum(self, forms: Sequence[Form]) -> Form:
        return scaled(self.minimum([scaled(form, -1) for form in forms]), -1)

    def clipped(self, form: Form, low: int, high: int) -> Form:
        below, above = self.positive_part(scaled(form, -1, low)), self.positive_part(scaled(form, 1, -high))
        clipped = combine(((1, form), (1, below), (-1, above)))
        return form if clipped == form else self._of_sum(kinds.SUM, clipped, low, high)

    def selection(self, index: Form, forms: Sequence[Form]) -> Form:
        """`forms[index]`; beyond their ends, the nearest."""
        if not any(form.weights for form in forms):
            return self.lookup(index, np.array([form.constant for form in forms]))
        lows, highs = zip(*map(self.range_of, forms), strict=True)
        return self._of_operands(kinds.SELECTION, (index, *forms), min(lows), max(highs))

    def duplicates(self, forms: Sequence[Form], excepted: Collection[int] = ()) -> Form:
        """How many of the values repeat an earlier one."""
        lows, highs = zip(*map(self.range_of, forms), strict=True)
        low, high = min(lows), max(highs) + 1
        if high - low > MAX_CELLS:
            raise NoInvariantGraph
        counts = np.zeros(high - low + 1, np.int64)
        counts[[value - low for value in excepted if low <= value <= high]] = ABSENT
        return self._of_operands(kinds.DUPLICATES, forms, 0, len(forms) - 1, self.store(counts) - low)

    def tally(self, forms: Sequence[Form], weights: Sequence[int]) -> Tally:
        """Items with positive weights, for `load`. A change of one takes constant time, whatever the loads."""
        lows, highs = zip(*map(self.range_of, forms), strict=True)
        if max(highs) - min(lows) > MAX_CELLS:
            raise NoInvariantGraph
        cell = self.store(np.full(max(highs) - min(lows) + 2, NONE)) - min(lows)
        operands = tuple(zip(map(self.node, forms), weights, strict=True))
        node = self.node(self._add(NodeSpec(kinds.TALLY, operands, 0, cell, 0, 1)))
        return Tally(node, range(min(lows), max(highs) + 1), sum(weights))

    def load(self, tally: Tally, value: int) -> Form:
        """The total weight of the items that have this value."""
        return self._add(NodeSpec(kinds.LOAD, ((tally.node, 1),), 0, value, 0, tally.weight * (value in tally.values)))

    def measured_by(self, violation: Violation, forms: Sequence[Form], most: int) -> Form:
        """What a `Violation` measures on a scope with these values. It must be at most `most`."""
        nodes = [*map(self.node, forms)]
        operands = tuple((node, 0) for node in dict.fromkeys(nodes) if self.specs[node][:2] != (kinds.SUM, ()))
        self.measures.append((violation, nodes))
        return self._add(NodeSpec(kinds.MEASURED, operands, 0, len(self.measures) - 1, 0, max(most, 1)))

    def span_of(self, forms: Sequence[Form]) -> int:
        """A bound on the distance between any two of their values, and from 0 to each."""
        lows, highs = zip(*map(self.range_of, forms), strict=True)
        return max(*highs, 0) - min(*lows, 0)

    def forbid(self, violation: Form) -> None:
        """Make a violation of a quantity that is never negative: it must be 0 in a solution."""
        if violation != ZERO:
            self.violations.add(self.node(violation))
