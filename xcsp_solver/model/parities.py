"""Atoms that stand for parities."""

from collections.abc import Sequence

from xcsp_solver.engine.atoms import negate
from xcsp_solver.model.context import Model
from xcsp_solver.model.literals import add_clause, equate, form_of_atom
from xcsp_solver.propagators.parity import Parity

MAX_TREE_ATOMS = 3  # past it one propagator is faster, but clause learning wants the tree's atoms


def odd_of(model: Model, atoms: Sequence[int], target: int | None = None) -> int:
    if len(atoms) <= MAX_TREE_ATOMS or model.learning:
        return _tree(model, atoms, target)
    truth = model.new_literal() if target is None else target
    counted: set[int] = set()
    remainder = 0
    for atom in (*atoms, truth):
        weights, constant = form_of_atom(model, atom)
        counted ^= set(weights)  # a repeated variable cancels
        remainder ^= constant
    model.net.post(Parity(sorted(counted), remainder))
    return truth


def _tree(model: Model, atoms: Sequence[int], target: int | None = None) -> int:
    """Exclusive ors of two atoms, each of four clauses, which is arc consistent."""
    if len(atoms) == 1:
        return equate(model, atoms[0], target)
    first, second = _tree(model, atoms[: len(atoms) // 2]), _tree(model, atoms[len(atoms) // 2 :])
    for one, other in ((first, second), (second, first)):
        if one in (model.true, model.false):
            return equate(model, negate(other) if one == model.true else other, target)
    key = ("xor", min(first, second), max(first, second))
    if key in model.shared:
        return equate(model, model.shared[key], target)
    truth = model.shared[key] = model.new_literal() if target is None else target
    for a, b in ((first, second), (negate(first), negate(second))):
        add_clause(model, (a, b, negate(truth)))
        add_clause(model, (a, negate(b), truth))
    return truth
