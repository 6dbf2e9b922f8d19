"""What a problem tells the relaxation. All of it holds in every solution, and any of it may be left out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xcsp_parser.constraints import Table
from xcsp_solver.jit import Ints
from xcsp_solver.problem.forms import Form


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
    offsets: Sequence[int]
    excepted: frozenset[int]


class Selection(NamedTuple):
    """result = items[selector - start]."""

    result: int
    items: Sequence[int]
    selector: int
    start: int


@dataclass
class Notes:
    linear: list[Linear] = field(default_factory=list)
    clauses: list[list[int]] = field(default_factory=list)
    equivalences: list[tuple[int, int]] = field(default_factory=list)  # of atoms that clauses tie together
    functions: list[Function] = field(default_factory=list)
    different: list[Different] = field(default_factory=list)
    selections: list[Selection] = field(default_factory=list)
    tables: list[tuple[Ints, Table]] = field(default_factory=list)  # scopes, and their supports
    paths: list[tuple[Ints, tuple[Table, ...]]] = field(default_factory=list)  # scopes, and their layers
