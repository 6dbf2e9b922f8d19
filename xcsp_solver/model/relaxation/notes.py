"""What translations tell the relaxation. All of it must hold in every solution, and any of it may be left out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from xcsp_parser.constraints import Table
from xcsp_solver.engine.builder import NetworkBuilder
from xcsp_solver.jit import Ints
from xcsp_solver.model.terms import Form


class Linear(NamedTuple):
    """guard ⇒ form + Σ weight * [atom] is at most 0, or is 0."""

    form: Form
    is_equality: bool = False
    guard: int | None = None
    atoms: Sequence[tuple[int, int]] = ()  # (weight, atom)


class Function(NamedTuple):
    """result = images[i] when argument = values[i], and the argument has no other value."""

    result: int
    argument: int
    values: Ints
    images: Ints


class Different(NamedTuple):
    variables: list[int]
    offsets: list[int]
    excepted: Sequence[int]


class Selection(NamedTuple):
    """result = items[selector - start]."""

    result: int
    items: Sequence[int]
    selector: int
    start: int


class Notes:
    """The clauses of the network count too."""

    def __init__(self, net: NetworkBuilder) -> None:
        self.net = net
        self.linear: list[Linear] = []
        self.functions: list[Function] = []
        self.different: list[Different] = []
        self.selections: list[Selection] = []
        self.tables: list[tuple[Ints, Table]] = []  # scopes, and their supports
        self.equivalences: list[tuple[int, int]] = []  # of atoms that clauses tie together
        self.redundant_clauses: list[slice] = []

    def add_tables(self, scopes: Ints, table: Table) -> None:
        """Supports without stars."""
        for argument in (0, 1) if scopes.shape[1] == 2 else ():
            values, images = table.rows[:, argument], table.rows[:, 1 - argument]
            if len(set(values.tolist())) == len(values):
                self.functions += [Function(xy[1 - argument], xy[argument], values, images) for xy in scopes.tolist()]
                return
        self.tables.append((scopes, table))


@contextmanager
def noted_otherwise(notes: Notes | None) -> Iterator[None]:
    """For clauses that add nothing to a note."""
    first = notes.net.clause_count if notes else 0
    yield
    if notes:
        notes.redundant_clauses.append(slice(first, notes.net.clause_count))
