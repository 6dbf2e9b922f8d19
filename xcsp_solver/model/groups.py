"""Posting the members of a group of predicates in bulk, where their template allows it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from xcsp_parser.terms import Call, Term, Variable
from xcsp_solver.engine.atoms import EQ, GE, LE, NE, make_atoms, negations
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints
from xcsp_solver.model.context import BOOLEAN, Model
from xcsp_solver.model.logic import is_inequality
from xcsp_solver.model.operators import MAX_PRODUCT_ROWS
from xcsp_solver.model.predicates import definition_in, is_tabulated, splits
from xcsp_solver.model.relaxation.notes import Linear
from xcsp_solver.model.rows import distinct_rows
from xcsp_solver.model.tables import post_tables
from xcsp_solver.model.tabulation import table_of
from xcsp_solver.model.terms import COMPARISONS, MIRRORED, Form, call, disjuncts, is_predicate, occurrences, substitute
from xcsp_solver.propagators.linear.difference import Difference
from xcsp_solver.propagators.not_equal import NotEqual

MAX_RELAXED_MEMBERS = 20_000
MAX_BULK_VALUE = 1 << 40  # so far below 64 bits that no member needs a check for overflow
SMALLEST_BATCH = 32  # fewer members are quicker to post one by one
_KINDS = {"lt": (LE, -1), "le": (LE, 0), "ge": (GE, 0), "gt": (GE, 1), "eq": (EQ, 0), "ne": (NE, 0)}


@dataclass
class Batch:
    """Members in which each column holds variables of the network only, or integers only."""

    arguments: Ints
    is_variable: list[bool]
    constraints: Ints

    def part(self, rows: np.ndarray) -> "Batch":
        return Batch(self.arguments[rows], self.is_variable, self.constraints[rows])

    def variable_columns(self, template: Term) -> list[int]:
        return [column for column in dict.fromkeys(occurrences(template, [])) if self.is_variable[column]]

    def members(self, model: Model, template: Term) -> Iterator[Term]:
        """Each member's predicate, while its constraint is the current one."""
        columns = [i for i, variable in enumerate(self.is_variable) if variable]
        for model.net.constraint, row in zip(self.constraints.tolist(), self.arguments.tolist(), strict=True):
            for column in columns:
                row[column] = Variable(row[column])
            yield substitute(template, row.__getitem__)


def post_batch(model: Model, template: Term, batch: Batch) -> None:
    if len(batch.constraints) >= SMALLEST_BATCH and is_predicate(template):
        batch = _post_in_bulk(model, template, batch)  # type: ignore[arg-type]
    for predicate in batch.members(model, template):
        model.require(predicate)


def _post_in_bulk(model: Model, template: Call, batch: Batch) -> Batch:
    """Returns the members that are left."""
    columns, none = batch.variable_columns(template), batch.part(np.zeros(0, np.int64))
    if not columns or np.abs(batch.arguments).max() > MAX_BULK_VALUE or _has_huge_domains(model):
        return batch
    if len(columns) == 1:
        return none if _post_removals(model, template, batch) else batch
    if (left := _post_differences(model, template, batch)) is not None:
        return left
    first: Call = next(batch.members(model, template))  # type: ignore[assignment]
    if splits(model, first):
        return batch
    if _suits_table(model, first):
        return _post_tables(model, template, batch, columns)
    return none if _post_clauses(model, template, batch) else batch


def _has_huge_domains(model: Model) -> bool:
    """Then each member needs its own check for overflow."""
    if "huge domains" not in model.shared:
        ends = (abs(end) for domain in model.instance.domains for run in domain.intervals for end in run)
        model.shared["huge domains"] = max(ends, default=0) > MAX_BULK_VALUE
    return model.shared["huge domains"]


def _unit_sum(term: Term, batch: Batch, sign: int, signed_columns: list[tuple[int, int]]) -> Any:
    """For additions and subtractions: the constant part, with the variables' columns listed. Else None."""
    if type(term) is Variable and batch.is_variable[term.number]:
        signed_columns.append((sign, term.number))
        return 0
    if type(term) is not Call:
        constant: Any = batch.arguments[:, term.number] if type(term) is Variable else term
        return sign * constant if np.all(abs(constant) <= MAX_BULK_VALUE) else None
    if term.operator not in ("add", "sub") or len(term.operands) > 3:
        return None
    signs = (sign, -sign) if term.operator == "sub" else [sign] * len(term.operands)
    parts = [_unit_sum(t, batch, s, signed_columns) for t, s in zip(term.operands, signs, strict=True)]
    return None if any(part is None for part in parts) else sum(parts)


def _compared(term: Term, batch: Batch) -> tuple[list[tuple[int, int]], Any] | None:
    """A comparison's left side less its right one."""
    if type(term) is not Call or term.operator not in COMPARISONS or len(term.operands) != 2:
        return None
    signed_columns: list[tuple[int, int]] = []
    constant = _unit_sum(Call("sub", term.operands), batch, 1, signed_columns)
    return None if constant is None else (sorted(signed_columns), np.broadcast_to(constant, len(batch.constraints)))


def _post_differences(model: Model, template: Call, batch: Batch) -> Batch | None:
    compared = _compared(template, batch)
    if compared is None or template.operator == "eq" or [sign for sign, _ in compared[0]] != [-1, 1]:
        return None
    y, x = (batch.arguments[:, column] for _, column in compared[0])
    distinct, (kind, step) = x != y, _KINDS[template.operator]
    x, y, constant, constraints = x[distinct], y[distinct], compared[1][distinct], batch.constraints[distinct]
    if not len(x):
        return batch
    if model.notes and kind != NE and len(x) <= MAX_RELAXED_MEMBERS:
        sign = 1 if kind == LE else -1
        members = zip(x.tolist(), y.tolist(), (sign * (constant - step)).tolist(), strict=True)
        model.notes.linear += [Linear(Form({first: sign, second: -sign}, gap)) for first, second, gap in members]
    if kind == NE:
        model.net.post_copies(NotEqual(), constraints, x=x, y=y, offset=-constant)
        model.different_pairs.append(np.column_stack([x, y])[constant == 0])
    elif kind == LE:
        model.net.post_copies(Difference(), constraints, x=x, y=y, gap=constant - step)
    else:
        model.net.post_copies(Difference(), constraints, x=y, y=x, gap=step - constant)
    return batch.part(~distinct)


def _post_removals(model: Model, template: Call, batch: Batch) -> bool:
    """x ≠ a constant, with all the values that one variable loses at once."""
    compared = _compared(template, batch)
    if compared is None or template.operator != "ne" or len(compared[0]) != 1:
        return False
    ((sign, column),), constant = compared
    order = np.argsort(batch.arguments[:, column])
    variables, starts = np.unique(batch.arguments[order, column], return_index=True)
    for x, values in zip(variables.tolist(), np.split(-sign * constant[order], starts[1:]), strict=True):
        model.net.restrict(x, model.domain(x) - ValueSet.of(values))
    return True


def _suits_table(model: Model, predicate: Call) -> bool:
    """Also a tiny product, which would become a table one member at a time."""
    z, function = definition_in(predicate) or (None, call(""))
    if z is None or function.operator != "mul" or [*map(type, function.operands)] != [Variable] * 2:
        return is_tabulated(model, predicate, occurrences(predicate, []))
    factors = [model.domain(x) for x in occurrences(function, [])]
    is_tiny = max(factors[0].size * factors[1].size, model.domain(z.number).size) <= MAX_PRODUCT_ROWS
    return is_tiny and all(domain.size > 1 and domain != BOOLEAN for domain in factors)


def _post_tables(model: Model, template: Call, batch: Batch, columns: list[int]) -> Batch:
    """One table for all the members that have the same constants and domains."""
    scopes, signatures = batch.arguments[:, columns], batch.arguments.copy()
    variables, positions = np.unique(scopes, return_inverse=True)
    numbers: dict[Any, int] = {}
    domains = np.array([numbers.setdefault(model.domain(x), len(numbers)) for x in variables.tolist()])
    signatures[:, np.array(batch.is_variable)] = 0
    signatures[:, columns] = domains[positions.reshape(scopes.shape)]
    left = (np.diff(np.sort(scopes, axis=1), axis=1) == 0).any(axis=1)
    rows = np.flatnonzero(~left)
    classes = distinct_rows(signatures[rows])[1]
    tabulated = []  # all before any is posted, since posting shrinks the domains that made the classes
    for members in np.split(rows[np.argsort(classes, kind="stable")], np.cumsum(np.bincount(classes))[:-1]):
        predicate: Any = next(batch.part(members[:1]).members(model, template), None)
        suits = predicate is not None and _suits_table(model, predicate)
        table = table_of(model, predicate, scopes[members[0]].tolist()) if suits else None
        if table is None:
            left[members] = True
        else:
            tabulated.append((members, table))
    for members, table in tabulated:
        post_tables(model, scopes[members], table, batch.constraints[members])
    return batch.part(left)


def _plain_atoms(term: Term, batch: Batch) -> Ints | None:
    if type(term) is Variable and batch.is_variable[term.number]:
        return make_atoms(batch.arguments[:, term.number], NE, 0)
    compared = _compared(term, batch)
    if compared is None or len(compared[0]) != 1:
        return None
    ((sign, column),), constant = compared
    kind, step = _KINDS[term.operator if sign > 0 else MIRRORED[term.operator]]  # type: ignore[union-attr]
    return make_atoms(batch.arguments[:, column], kind, step - sign * constant)


def _post_clauses(model: Model, template: Call, batch: Batch) -> bool:
    """A disjunction, each distinct part of which is translated once."""
    options = list(disjuncts(template, True))
    if len(options) < 2 or (len(options) == 2 and all(is_inequality(term) for term, _ in options)):
        return len(options) == 2 and _post_plain_clauses(model, options, batch)
    atoms = [_plain_atoms(term, batch) for term, _ in options]
    others = [i for i, column in enumerate(atoms) if column is None]
    for i in others:
        term = options[i][0]
        firsts, classes = distinct_rows(batch.arguments[:, sorted(set(occurrences(term, [])))])
        if len(others) == 1 and 2 * len(firsts) > len(classes):
            return False  # little to share, so each is better enforced under its guard
        atoms[i] = np.array([model.literal(part) for part in batch.part(firsts).members(model, term)])[classes]
    _add_clauses(model, options, atoms, batch)
    return True


def _post_plain_clauses(model: Model, options: list[tuple[Term, bool]], batch: Batch) -> bool:
    atoms = [_plain_atoms(term, batch) for term, _ in options]
    plain = all(column is not None for column in atoms)
    if plain:
        _add_clauses(model, options, atoms, batch)
    return plain


def _add_clauses(model: Model, options: list[tuple[Term, bool]], atoms: list[Any], batch: Batch) -> None:
    signed = [column if positive else negations(column) for column, (_, positive) in zip(atoms, options, strict=True)]
    model.net.add_clauses(np.column_stack(signed), None, batch.constraints)
