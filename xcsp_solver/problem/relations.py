"""Every other kind of constraint is a relation, which holds constants only, on a scope of variables.

Constraints with equal relations form a group. A scope may repeat a variable, and an index lies within its list.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xcsp_parser.constraints import Table
from xcsp_parser.terms import Term
from xcsp_solver.engine.atoms import BEYOND
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints


class Relation:
    is_implied = False  # the other constraints say as much, but propagate less


class Function(Relation):
    """The last variable is the result of the others."""

    def results(self, arguments: Ints) -> Ints:
        """For each row of values."""
        raise NotImplementedError

    def image(self, domains: list[ValueSet]) -> ValueSet:
        """It holds every result of arguments within these domains."""
        raise NotImplementedError


def union_of(domains: list[ValueSet]) -> ValueSet:
    distinct = set(domains)
    return distinct.pop() if len(distinct) == 1 else ValueSet.of_runs(run for domain in distinct for run in domain.runs)


@dataclass(frozen=True)
class Listed(Relation):
    """A table. It may stand for a predicate that has not been broken up, in which `Variable(i)` is column i."""

    table: Table
    predicate: Term | None = None


@dataclass(frozen=True)
class Paths(Relation):
    """The values label a path through the layers, on which every arc lies.

    A layer has rows of a source, a value and a target. The nodes of each level are numbered from 0.
    """

    layers: tuple[Table, ...]

    @cached_property
    def labels(self) -> list[ValueSet]:
        """The values of each layer."""
        return [ValueSet.of(layer.rows[:, 1]) for layer in self.layers]


@dataclass(frozen=True)
class LargeRow(Relation):
    """Σ weights * variables ≤ limit, if the last variable is 1. Sums may pass 62 bits."""

    weights: tuple[int, ...]
    limit: int


@dataclass(frozen=True)
class Product(Function):
    """A product beyond ±cap counts as ±cap."""

    cap: int = BEYOND

    def results(self, arguments: Ints) -> Ints:
        return np.clip(arguments.astype(object).prod(axis=1), -self.cap, self.cap).astype(np.int64)

    def image(self, domains: list[ValueSet]) -> ValueSet:
        first, second = domains
        corners = [a * b for a in (first.low, first.high) for b in (second.low, second.high)]
        return ValueSet.between(*(min(max(end(corners), -self.cap), self.cap) for end in (min, max)))


@dataclass(frozen=True)
class Quotient(Relation):
    """On a dividend, a divisor and their quotient. It tells local search what rows and products only imply."""

    is_implied = True


@dataclass(frozen=True)
class Growth(Relation):
    """On some ranks, then a floor and the greatest of it and of each prefix. No rank passes that before it by over 1.

    It tells local search what the other constraints of its origin on those greatest values come to.
    """

    is_implied = True


@dataclass(frozen=True)
class Distance(Function):
    """Between two variables of few values."""

    def results(self, arguments: Ints) -> Ints:
        return np.abs(arguments[:, 0] - arguments[:, 1])

    def image(self, domains: list[ValueSet]) -> ValueSet:
        gaps = domains[0].low - domains[1].high, domains[1].low - domains[0].high
        return ValueSet.between(max(0, *gaps), -min(gaps))


@dataclass(frozen=True)
class Lookup(Function):
    """`values[index - start]`."""

    packed: bytes  # the values, in a form that is equal when they are
    start: int

    @classmethod
    def of(cls, values: Ints, start: int) -> "Lookup":
        return cls(np.asarray(values, np.int64).tobytes(), start)

    @cached_property
    def values(self) -> Ints:
        return np.frombuffer(self.packed, np.int64)

    def results(self, arguments: Ints) -> Ints:
        return self.values[arguments[:, 0] - self.start]

    def image(self, domains: list[ValueSet]) -> ValueSet:
        return ValueSet.of(self.values[domains[0].values - self.start])

    def supported(self, indexes: ValueSet, results: ValueSet) -> tuple[ValueSet, ValueSet]:
        """The values of each that have a partner in the other."""
        images = self.values[indexes.values - self.start]
        kept = results.has(images)
        return indexes if kept.all() else ValueSet.of(indexes.values[kept]), ValueSet.of(images[kept])


@dataclass(frozen=True)
class Member(Function):
    """1 if a variable of few values takes one of these, else 0."""

    members: ValueSet

    def results(self, arguments: Ints) -> Ints:
        return self.members.has(arguments[:, 0]).astype(np.int64)

    def image(self, domains: list[ValueSet]) -> ValueSet:
        return ValueSet.between(not domains[0] - self.members, bool(domains[0] & self.members))


@dataclass(frozen=True)
class Element(Function):
    """On the items and an index."""

    start: int

    def results(self, arguments: Ints) -> Ints:
        return arguments[np.arange(len(arguments)), arguments[:, -1] - self.start]

    def image(self, domains: list[ValueSet]) -> ValueSet:
        return union_of([domains[index - self.start] for index in domains[-1].values.tolist()])


@dataclass(frozen=True)
class ElementMatrix(Function):
    """On the cells row by row, the index of a row and that of a column."""

    width: int
    start_row: int
    start_column: int

    def results(self, arguments: Ints) -> Ints:
        places = (arguments[:, -2] - self.start_row) * self.width + arguments[:, -1] - self.start_column
        return arguments[np.arange(len(arguments)), places]

    def image(self, domains: list[ValueSet]) -> ValueSet:
        return union_of(domains[:-2])


@dataclass(frozen=True)
class Extremum(Function):
    greatest: bool

    def results(self, arguments: Ints) -> Ints:
        return arguments.max(axis=1) if self.greatest else arguments.min(axis=1)

    def image(self, domains: list[ValueSet]) -> ValueSet:
        pick = max if self.greatest else min
        return ValueSet.between(pick(domain.low for domain in domains), pick(domain.high for domain in domains))


@dataclass(frozen=True)
class NValues(Function):
    """The number of distinct values, which all lie close together."""

    excepted: frozenset[int]

    def results(self, arguments: Ints) -> Ints:
        return np.array([len(set(row) - self.excepted) for row in arguments.tolist()], np.int64)

    def image(self, domains: list[ValueSet]) -> ValueSet:
        values = union_of(domains)
        counted = values - ValueSet.of(self.excepted)
        return ValueSet.between(counted == values, min(len(domains), counted.size))


@dataclass(frozen=True)
class AllDifferent(Relation):
    """On each variable plus its offset, which does not pass 62 bits."""

    offsets: tuple[int, ...]
    excepted: frozenset[int] = frozenset()
    is_implied: bool = False


@dataclass(frozen=True)
class DifferentLists(Relation):
    """On the lists, end to end."""

    width: int
    excepted: frozenset[tuple[int, ...]]


@dataclass(frozen=True)
class Lex(Relation):
    """The first half of the scope comes before the second."""

    is_strict: bool


@dataclass(frozen=True)
class Channel(Relation):
    """x[i] = j implies y[j] = i, and the reverse if they are as long. x is the first `count` of the variables."""

    count: int
    x_start: int
    y_start: int


@dataclass(frozen=True)
class Circuit(Relation):
    """On the successors. That they differ, and that some node is visited, is stated apart."""

    start: int


@dataclass(frozen=True)
class NoOverlap(Relation):
    """On a start and a length, for each dimension of each box. No sum of times passes 60 bits."""

    dimensions: int
    zero_ignored: bool
    is_implied: bool = False


@dataclass(frozen=True)
class Cumulative(Relation):
    """On a start, a length and a height for each task, then the limit. No height is negative."""

    is_implied: bool = False


@dataclass(frozen=True)
class Disjoint(Relation):
    """On a start and a positive length for each task. Other constraints keep each pair of them apart."""

    precedences: frozenset[tuple[int, int]]  # the positions of two tasks, of which the first always comes first
    is_implied = True


@dataclass(frozen=True)
class Workload(Relation):
    """On the scope of a `Cumulative`, then a time. The tasks all end `lag` before it, or start `lag` after it."""

    lag: int
    sign: int  # 1 for before, -1 for after
    is_implied = True


@dataclass(frozen=True)
class BinPacking(Relation):
    """On the bin of each item, then the load of each bin. The sizes are positive."""

    sizes: tuple[int, ...]
    start: int


@dataclass(frozen=True)
class ParitySystem(Relation):
    """On two-valued variables, of which number i sets bit i + 1 when it takes its high value. Bit 0 is always set.

    Each row has an even number of those bits, and no other row has its highest one.
    """

    rows: tuple[int, ...]
    highs: tuple[int, ...]
    is_implied = True
