"""Posting that the number of true atoms passes a condition."""

from collections.abc import Sequence

from xcsp_parser.terms import Condition
from xcsp_solver.engine.atoms import negate
from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.conditions import passing_values
from xcsp_solver.model.context import Model
from xcsp_solver.model.literals import add_clause
from xcsp_solver.model.relaxation.notes import Linear
from xcsp_solver.model.terms import Form
from xcsp_solver.propagators.counting.atoms_at_most import AtomsAtMost


def post_count(model: Model, atoms: Sequence[int], condition: Condition) -> None:
    known, unknown = atoms.count(model.true), [atom for atom in atoms if atom not in (model.true, model.false)]
    possible = ValueSet.between(known, known + len(unknown))
    allowed = passing_values(condition, possible)
    if allowed is not None and len(allowed.runs) < 2:
        if not allowed:
            raise Unsatisfiable
        _post_at_most(model, unknown, allowed.high - known)
        _post_at_most(model, [*map(negate, unknown)], possible.high - allowed.low)
        return
    total = model.result(condition, possible)
    if unknown:
        if model.notes:
            model.notes.linear.append(Linear(Form({total: -1}, known), True, atoms=[(1, atom) for atom in unknown]))
        model.net.post(AtomsAtMost(unknown, total, 1, -known))
        model.net.post(AtomsAtMost([*map(negate, unknown)], total, -1, possible.high))


def _post_at_most(model: Model, atoms: Sequence[int], most: int) -> None:
    if not most:
        for atom in atoms:
            add_clause(model, [negate(atom)])
    elif most == len(atoms) - 1:
        add_clause(model, map(negate, atoms))
    elif most < len(atoms):
        if model.notes:
            model.notes.linear.append(Linear(Form({}, -most), atoms=[(1, atom) for atom in atoms]))
        model.net.post(AtomsAtMost(atoms, model.constant(0), 1, most))
