"""Atoms that stand for sets of values and for disjunctions. Equal ones are shared."""

from collections.abc import Iterable

import numpy as np

from xcsp_solver.engine.atoms import (
    EQ,
    GE,
    LE,
    NE,
    atom_kind,
    atom_value,
    atom_variable,
    make_atom,
    make_atoms,
    negate,
)
from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import BOOLEAN, Model
from xcsp_solver.model.relaxation.notes import Function, noted_otherwise
from xcsp_solver.model.terms import Form

MAX_LISTED_VALUES = 256  # a membership in a larger domain is stated on the bounds of its runs


def atom_of(model: Model, x: int, kind: int, value: int) -> int:
    """`x kind value` in its simplest form."""
    domain = model.domain(x)
    if kind in (LE, NE):
        return negate(atom_of(model, x, kind ^ 1, value + (kind == LE)))
    if value > domain.high or (kind == EQ and value not in domain):
        return model.false
    if value <= domain.low and (kind == GE or domain.size == 1):
        return model.true
    if domain.size == 2:
        return negate(make_atom(x, GE, domain.high)) if value == domain.low else make_atom(x, GE, domain.high)
    return make_atom(x, kind, value)


def values_of(model: Model, atom: int) -> ValueSet:
    """The values that make an atom true."""
    domain, kind, value = model.domain(atom_variable(atom)), atom_kind(atom), atom_value(atom)
    if kind == NE:
        return domain - ValueSet.between(value, value)
    return ValueSet.between(domain.low if kind == LE else value, domain.high if kind == GE else value)


def add_clause(model: Model, atoms: Iterable[int]) -> None:
    live = [atom for atom in atoms if atom != model.false]
    if not live:
        raise Unsatisfiable
    if len(live) == 1:
        model.net.restrict(atom_variable(live[0]), values_of(model, live[0]))
    elif model.true not in live:
        model.net.add_clause(live)


def equate(model: Model, atom: int, target: int | None) -> int:
    """Make an atom equivalent to the target, if there is one."""
    if target is not None and target != atom:
        if model.notes:
            model.notes.equivalences.append((target, atom))
        add_clause(model, (negate(atom), target))
        add_clause(model, (atom, negate(target)))
    return atom


def any_of(model: Model, atoms: Iterable[int], target: int | None = None) -> int:
    live = frozenset(atoms) - {model.false}
    if model.true in live or len(live) < 2:
        return equate(model, model.true if model.true in live else next(iter(live), model.false), target)
    if ("or", live) in model.shared:
        return equate(model, model.shared["or", live], target)
    truth = model.shared["or", live] = model.new_literal() if target is None else target
    ordered = sorted(live)
    add_clause(model, (negate(truth), *ordered))
    for atom in ordered:
        add_clause(model, (truth, negate(atom)))
    return truth


def all_of(model: Model, atoms: Iterable[int], target: int | None = None) -> int:
    return negate(any_of(model, map(negate, atoms), None if target is None else negate(target)))


def membership(model: Model, x: int, members: ValueSet, target: int | None = None) -> int:
    domain = model.domain(x)
    if members.size == 1:
        return equate(model, atom_of(model, x, EQ, members.low), target)
    if ("split", domain, members) not in model.shared:
        model.shared["split", domain, members] = domain & members, domain - members
    inside, outside = model.shared["split", domain, members]
    if not inside or not outside:
        return equate(model, model.true if inside else model.false, target)
    for part, other, sign in ((inside, outside, 0), (outside, inside, 1)):
        if part.size == 1 or part.low > other.high:
            atom = atom_of(model, x, EQ if part.size == 1 else GE, part.low)
            return equate(model, negate(atom) if sign else atom, target)
    if domain.size > MAX_LISTED_VALUES or not model.net.has_bitset(x):
        runs = [(atom_of(model, x, GE, low), atom_of(model, x, LE, high)) for low, high in inside.runs]
        return any_of(model, [all_of(model, run) for run in runs], target)
    if ("in", x, inside) in model.shared:
        return equate(model, model.shared["in", x, inside], target)
    truth = model.shared["in", x, inside] = model.new_literal() if target is None else target
    notes = model.notes if target is None else None
    if notes:
        notes.functions.append(Function(atom_variable(truth), x, domain.values, inside.has(domain.values).astype(int)))
    with noted_otherwise(notes):
        for part, holds in ((inside, truth), (outside, negate(truth))):
            model.net.add_clauses(np.column_stack([make_atoms(x, NE, part.values), np.full(part.size, holds)]))
            model.net.add_clause([negate(holds), *make_atoms(x, EQ, part.values).tolist()])
    return truth


def form_of_atom(model: Model, atom: int) -> Form:
    """1 if the atom is true, else 0."""
    x, kind = atom_variable(atom), atom_kind(atom)
    if atom in (model.true, model.false):
        return Form({}, int(atom == model.true))
    negative = kind in (LE, NE)
    positive = negate(atom) if negative else atom
    if not (positive == make_atom(x, GE, 1) and model.domain(x) == BOOLEAN):
        x = indicator_of(model, positive)
    return Form({x: -1}, 1) if negative else Form({x: 1}, 0)


def indicator_of(model: Model, atom: int) -> int:
    x = atom_variable(atom)
    if atom in (model.true, model.false):
        return model.constant(int(atom == model.true))
    if atom == make_atom(x, GE, 1) and model.domain(x) == BOOLEAN:
        return x
    if ("indicator", atom) not in model.shared:
        truth = model.new_literal()
        model.shared["indicator", atom] = atom_variable(truth)
        equate(model, atom, truth)
    return model.shared["indicator", atom]
