"""Choosing the propagator for a table. Constraints on one table share all that can be shared."""

from collections.abc import Callable, Sequence
from functools import partial
from math import prod
from typing import Any, TypeVar

import numpy as np

from xcsp_parser.constraints import STAR, Table
from xcsp_parser.errors import UnsupportedError
from xcsp_solver.engine.atoms import EQ, NE, make_atoms
from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import post_constant_element
from xcsp_solver.model.literals import atom_of, equate
from xcsp_solver.model.rows import allowed_cells, complement, distinct_rows, expanded, on_ranks, without_repeats
from xcsp_solver.propagators.tables import tiny
from xcsp_solver.propagators.tables.binary import BinaryArc, Side
from xcsp_solver.propagators.tables.columns import Columns
from xcsp_solver.propagators.tables.compact import CompactTable, ConflictTable
from xcsp_solver.propagators.tables.reduction import TabularReduction

T = TypeVar("T")

MAX_LISTED_DOMAIN = 4096  # a larger one that the table does not confine is replaced by the rank of its value
MAX_MATRIX_CELLS = 1 << 24
FEWEST_COPIES = 10  # fewer are quicker to post one by one
SPARSENESS = 4  # a binary table takes the rank of a variable whose span is this many times its size
MAX_SUPPORT_WORDS = 1 << 25  # 256 MB, over the whole network
MAX_EXPANDED_CONFLICTS = 100_000
MAX_COMPLEMENT = 1 << 16
COMPLEMENT_RATIO = 4  # conflicts become supports if they are at least this share of all the tuples
MAX_CONFLICTS_AS_CLAUSES = 2000  # when learning
CONFLICT_CLAUSE_BUDGET = 2_000_000


def _cached(model: Model, key: tuple[Any, ...], make: Callable[[], T]) -> T:
    if key not in model.shared:
        model.shared[key] = make()
    return model.shared[key]


def _column_values(model: Model, table: Table) -> list[tuple[ValueSet, bool]]:
    """For each column: its values, and whether its variable must take one of them."""

    def describe(column: Ints) -> tuple[ValueSet, bool]:
        listed = column[column != STAR] if table.starred else column
        return ValueSet.of(listed), table.supports and len(listed) == len(column)

    return _cached(model, ("columns", table), lambda: [*map(describe, table.rows.T)])


def post_table(model: Model, scope: Sequence[int], table: Table) -> None:
    scope = [int(x) for x in scope]
    if len(set(scope)) < len(scope):
        pattern = tuple(map(scope.index, scope))
        table = _cached(model, ("merged", table, pattern), lambda: without_repeats(table, pattern))
        scope = list(dict.fromkeys(scope))
    post_tables(model, np.array([scope]), table, np.array([model.net.constraint]))


def post_tables(model: Model, scopes: Ints, table: Table, constraints: Ints, may_rank: bool = True) -> None:
    """One constraint for each row of `scopes`, in which no variable is repeated."""
    if not len(table.rows):
        if table.supports:
            raise Unsatisfiable
        return
    columns = _column_values(model, table)
    for variables, (values, confines) in zip(scopes.T, columns, strict=True):
        for x in set(variables.tolist()) if confines else ():
            model.net.restrict(x, values)
    if len(columns) == 1:
        for x in scopes[:, 0].tolist() if not table.supports else ():
            starred = table.starred and STAR in table.rows
            model.net.restrict(x, ValueSet(()) if starred else model.domain(x) - columns[0][0])
        return
    if model.notes and may_rank and table.supports and not table.starred:
        model.notes.add_tables(scopes, table)
    if may_rank and len(columns) == 2 and any(_is_sparse(model.domain(x)) for x in set(scopes.ravel().tolist())):
        _post_on_dense_variables(model, scopes, table, constraints)
        return
    for members, found in _alike(model, scopes, columns):
        domains = tuple(domain for domain in found if domain is not None)
        if len(domains) < len(found):
            _post_on_ranks(model, scopes[members], table, constraints[members], tuple(d is None for d in found))
        else:
            _post_listed(model, scopes[members], table, constraints[members], domains)


def _is_sparse(domain: ValueSet) -> bool:
    return domain.span > max(2 * tiny.MOST, SPARSENESS * domain.size) and 2 < domain.size <= MAX_LISTED_DOMAIN


def _post_on_dense_variables(model: Model, scopes: Ints, table: Table, constraints: Ints) -> None:
    classes: dict[tuple[ValueSet | None, ...], list[list[int]]] = {}
    for model.net.constraint, scope in zip(constraints.tolist(), scopes.tolist(), strict=True):
        ranked = [model.dense(x) if _is_sparse(model.domain(x)) else (x, None) for x in scope]
        classes.setdefault(tuple(values for _, values in ranked), []).append(
            [model.net.constraint, *(x for x, _ in ranked)]
        )
    for domains, rows in classes.items():
        renamed, members = _cached(model, ("dense", table, domains), partial(on_ranks, table, domains)), np.array(rows)
        post_tables(model, members[:, 1:], renamed, members[:, 0], may_rank=False)


def _listed_domain(model: Model, x: int, values: ValueSet, confines: bool) -> ValueSet | None:
    """The values that get a slot, or None if x is too large for that."""
    if not confines and model.domain(x).size > MAX_LISTED_DOMAIN:
        return None
    return None if not model.net.request_bitset(x) else values if confines else model.domain(x)


def _alike(model: Model, scopes: Ints, columns: list[tuple[ValueSet, bool]]) -> list[tuple[Any, list[ValueSet | None]]]:
    """Classes of the members that can share their data, with their domains before posting shrinks any."""
    if len(scopes) == 1:
        return [(slice(None), [_listed_domain(model, x, *c) for x, c in zip(scopes[0].tolist(), columns, strict=True)])]
    numbers: dict[ValueSet | None, int] = {}
    signatures = np.empty_like(scopes)
    for i, column in enumerate(columns):
        variables, positions = np.unique(scopes[:, i], return_inverse=True)
        domains = [_listed_domain(model, x, *column) for x in variables.tolist()]
        signatures[:, i] = np.array([numbers.setdefault(domain, len(numbers)) for domain in domains])[positions]
    classes = distinct_rows(signatures)[1]
    groups, known = np.split(np.argsort(classes, kind="stable"), np.cumsum(np.bincount(classes))[:-1]), list(numbers)
    return [(members, [known[number] for number in signatures[members[0]]]) for members in groups]


def _post_listed(model: Model, scopes: Ints, table: Table, constraints: Ints, domains: tuple[ValueSet, ...]) -> None:
    table = _cached(model, ("within", table, domains), lambda: _within(table, domains))
    if not len(table.rows):
        post_tables(model, scopes, table, constraints)
    elif len(domains) == 2 and prod(domain.span for domain in domains) <= _matrix_room(table):
        sides = _cached(model, ("matrix", table, domains), lambda: _sides(table, domains))
        for (own, other), (x, y) in ((sides, scopes.T), (sides[::-1], scopes.T[::-1])):
            if own.most_conflicts and len(scopes) >= FEWEST_COPIES:
                model.net.post_copies(BinaryArc(own, other), constraints, x=x, y=y)
            elif own.most_conflicts:
                for model.net.constraint, *pair in zip(constraints.tolist(), x.tolist(), y.tolist(), strict=True):
                    model.net.post(BinaryArc(own, other, *pair))
    elif table.supports:
        _post_supports(model, scopes, table, constraints, domains)
    else:
        _post_conflicts(model, scopes, table, constraints, domains)


def _matrix_room(table: Table) -> int:
    """A sparse matrix costs more than its rows do."""
    return MAX_MATRIX_CELLS if not table.supports else min(MAX_MATRIX_CELLS, max(1 << 14, 1024 * len(table.rows)))


def _within(table: Table, domains: Sequence[ValueSet]) -> Table:
    kept = np.ones(len(table.rows), np.bool_)
    for column, domain in zip(table.rows.T, domains, strict=True):
        kept &= domain.has(column) | (column == STAR)
    return table if kept.all() else Table(table.rows[kept], table.supports, table.starred)


def _sides(table: Table, domains: Sequence[ValueSet]) -> tuple[Side, Side]:
    allowed = allowed_cells(table, [ValueSet.between(d.low, d.high) for d in domains]).reshape(domains[0].span, -1)
    return Side(allowed, domains[0].low), Side(allowed.T, domains[1].low)


def _columns(model: Model, table: Table, domains: tuple[ValueSet, ...]) -> Columns:
    return _cached(model, ("slots", table, domains), lambda: Columns(table.rows, [d.values for d in domains]))


def _has_room(model: Model, columns: Columns) -> bool:
    words = columns.slot_count * columns.words
    return _cached(model, ("room", columns), lambda: model.affords("support words", words, MAX_SUPPORT_WORDS))


def _post_supports(model: Model, scopes: Ints, table: Table, constraints: Ints, domains: tuple[ValueSet, ...]) -> None:
    columns = _columns(model, table, domains)
    if model.learning or max(columns.row_count, *(domain.span for domain in domains)) > tiny.MOST:
        _post_each(
            model,
            scopes,
            constraints,
            partial(CompactTable if _has_room(model, columns) else TabularReduction, columns),
        )
        return
    masks = _cached(model, ("masks", columns), lambda: tiny.RowMasks(columns))
    if len(scopes) >= FEWEST_COPIES:
        model.net.post_on_scopes(tiny.TinyTable(masks, ()), constraints, scopes)
    else:
        _post_each(model, scopes, constraints, partial(tiny.TinyTable, masks))


def _post_each(model: Model, scopes: Ints, constraints: Ints, make: Callable[[list[int]], Any]) -> None:
    for model.net.constraint, scope in zip(constraints.tolist(), scopes.tolist(), strict=True):
        model.net.post(make(scope))


def _post_conflicts(model: Model, scopes: Ints, table: Table, constraints: Ints, domains: tuple[ValueSet, ...]) -> None:
    count, tuples = len(table.rows), prod(domain.size for domain in domains)
    few = count == 1 or (model.learning and count <= MAX_CONFLICTS_AS_CLAUSES)
    if few and model.affords("conflict clauses", count * len(scopes), CONFLICT_CLAUSE_BUDGET):
        _post_clauses(model, scopes, table, constraints)
        return
    plain = _cached(model, ("plain", table, domains), lambda: expanded(table, domains, MAX_EXPANDED_CONFLICTS))
    if tuples <= MAX_COMPLEMENT and (plain is None or tuples <= max(tiny.MOST, COMPLEMENT_RATIO * len(plain.rows))):
        post_tables(
            model, scopes, _cached(model, ("not", table, domains), lambda: complement(table, domains)), constraints
        )
    elif plain is not None and _has_room(model, columns := _columns(model, plain, domains)):
        _post_each(model, scopes, constraints, lambda scope: ConflictTable(columns, scope))
    else:
        _post_clauses(model, scopes, table, constraints)


def _post_clauses(model: Model, scopes: Ints, table: Table, constraints: Ints) -> None:
    named = table.rows != STAR
    if not named.any(axis=1).all():
        raise Unsatisfiable
    atoms = make_atoms(scopes[:, np.nonzero(named)[1]], NE, table.rows[named])
    model.net.add_clauses(atoms.ravel(), np.tile(named.sum(axis=1), len(scopes)), np.repeat(constraints, len(named)))


def _post_on_ranks(model: Model, scopes: Ints, table: Table, constraints: Ints, ranked: tuple[bool, ...]) -> None:
    columns = _column_values(model, table)
    listed = [values if is_ranked else None for (values, _), is_ranked in zip(columns, ranked, strict=True)]
    renamed = _cached(model, ("ranks", table, ranked), lambda: on_ranks(table, listed))
    for model.net.constraint, scope in zip(constraints.tolist(), scopes.tolist(), strict=True):
        parts = zip(scope, columns, ranked, strict=True)
        ranks = [_rank_variable(model, x, values) if is_ranked else x for x, (values, _), is_ranked in parts]
        scope_domains = tuple(map(model.domain, ranks))
        _post_listed(model, np.array([ranks]), renamed, np.array([model.net.constraint]), scope_domains)


def _rank_variable(model: Model, x: int, values: ValueSet) -> int:
    """The rank of x among some values, or their number if it takes none of them."""

    def make() -> int:
        confined = not model.domain(x) - values
        rank = model.net.new_variable(ValueSet.between(0, values.size - confined))
        if not model.net.request_bitset(rank):
            raise UnsupportedError(f"a table with {values.size} values in one column")
        if confined:
            post_constant_element(model, np.array(values.values), rank, x)
        for position, value in enumerate(values.values.tolist() if values and not confined else ()):
            equate(model, atom_of(model, x, EQ, value), atom_of(model, rank, EQ, position))
        return rank

    return _cached(model, ("rank", x, values), make)
