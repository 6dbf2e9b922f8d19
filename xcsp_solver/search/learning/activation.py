"""An activation literal: one decision that imposes many atoms and precedences, such as a neighbourhood of RINS.

They are propagated together, and a nogood names them all by that one atom.
"""

from typing import Any

import numpy as np

from xcsp_solver.engine.domains import max_of, min_of
from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.engine.inequalities import Inequality, add_term
from xcsp_solver.engine.propagator import MEDIUM, Propagator, explanation, filtering, inequality
from xcsp_solver.engine.pruning import make_true, set_max, set_min
from xcsp_solver.engine.reasons import because_max, because_min, close_reason, min_at, open_reason
from xcsp_solver.engine.state import ON_BOUNDS, ON_MAX, ON_MIN, Engine, Inference, TrailEntry
from xcsp_solver.engine.trail import Cell, update
from xcsp_solver.jit import Ints, kernel
from xcsp_solver.problem.atoms import GE, LE, make_atom
from xcsp_solver.problem.value_set import ValueSet
from xcsp_solver.problem.vectors import NOTHING

MAX_ACTIVATIONS = 1 << 35
NO_ARCS = NOTHING.reshape(0, 3)


class Activation(Propagator):
    """guard ≤ number implies that the atoms are true, and that start + length ≤ later for each arc.

    Each use has a new number. Raising the guard past the old one at the root retires it, and satisfies its nogoods.
    """

    priority = MEDIUM
    reads_holes = False

    guard: int
    number: int
    atoms: Ints
    atom_count: int
    is_imposed: Cell
    arcs: Ints  # three variables each, best in the order of time
    arc_count: int

    def __init__(self, times: Ints = NOTHING, lengths: Ints = NOTHING) -> None:
        """Arcs may name these variables."""
        super().__init__()
        self.times, self.lengths = times, lengths
        self.atoms, self.arcs, self.number = NOTHING, NOTHING, -1

    def post(self, enc: Encoder) -> None:
        self.guard = enc.net.new_variable(ValueSet.between(0, MAX_ACTIVATIONS))
        enc.net.post(self)

    def hold(self, atoms: Ints, arcs: Ints) -> int:
        """Set new atoms and arcs, once the guard has been raised. Returns the activation literal."""
        self.atoms, self.atom_count, self.arcs, self.arc_count = atoms, len(atoms), np.ravel(arcs), len(arcs)
        self.number += 1
        return make_atom(self.guard, LE, self.number)

    def subscriptions(self) -> list[tuple[Any, Any]]:
        return [(self.guard, ON_MAX), (self.times, ON_BOUNDS), (self.lengths, ON_MIN)]

    def call_cost(self, arity: int) -> int:
        return 6


@kernel
def _impose_atoms(e: Engine, p: Activation) -> bool:
    update(e, p.is_imposed, 1)
    start = open_reason(e)
    because_max(e, p.guard, p.number)
    payload = close_reason(e, start)
    e.work += 4 * p.atom_count
    for i in range(p.atom_count):
        if not make_true(e, p.atoms[i], payload):
            return False
    return True


@filtering
def propagate(e: Engine, p: Activation) -> bool:
    if max_of(e, p.guard) > p.number:
        return True
    if not p.is_imposed.value and not _impose_atoms(e, p):
        return False
    e.work += 4 * p.arc_count
    for arc in range(0, 3 * p.arc_count, 3):
        if not set_min(e, p.arcs[arc + 2], min_of(e, p.arcs[arc]) + min_of(e, p.arcs[arc + 1]), arc):
            return False
    for arc in range(3 * p.arc_count - 3, -1, -3):
        if not set_max(e, p.arcs[arc], max_of(e, p.arcs[arc + 2]) - min_of(e, p.arcs[arc + 1]), arc):
            return False
    return True


@explanation
def explain(e: Engine, p: Activation, inference: Inference) -> None:
    length = min_at(e, p.arcs[inference.payload + 1], inference.time)
    because_max(e, p.guard, p.number)
    because_min(e, p.arcs[inference.payload + 1], length)
    if inference.kind == GE:
        because_min(e, p.arcs[inference.payload], inference.value - length)
    else:
        because_max(e, p.arcs[inference.payload + 2], inference.value + length)


@inequality
def state(e: Engine, p: Activation, event: TrailEntry, row: Inequality) -> bool:
    because_max(e, p.guard, p.number)
    add_term(row, 1, p.arcs[event.payload])
    add_term(row, 1, p.arcs[event.payload + 1])
    add_term(row, -1, p.arcs[event.payload + 2])
    row.limit = 0
    return True
