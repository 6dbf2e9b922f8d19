"""Booleans that order two tasks, shared by all the constraints that separate the same pair."""

from typing import Any, NamedTuple

import numpy as np

from xcsp_solver.engine.atoms import GE, LE, make_atom, negate
from xcsp_solver.engine.network import BRANCHABLE, Unsatisfiable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.propagators.scheduling.orders import Precedes, TaskOrder

_BOOLEAN = ValueSet.between(0, 1)
_FIELDS: dict[Any, tuple[str, ...]] = {
    TaskOrder: ("order", "x", "x_length", "y", "y_length"),
    Precedes: ("order", "x", "length", "y", "when", "equivalent"),
}


class Task(NamedTuple):
    """Two variables, and their bounds when the task was read."""

    start: int
    length: int
    earliest: int
    latest: int
    shortest: int
    longest: int

    @classmethod
    def of(cls, model: Model, start: int, length: int) -> "Task":
        starts, lengths = model.domain(start), model.domain(length)
        return cls(start, length, starts.low, starts.high, lengths.low, lengths.high)


class TaskOrders:
    """Its atoms say that one task ends before another starts. The propagators are posted in bulk, at the end."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.never = make_atom(model.constant(0), GE, 1)
        self.always = negate(self.never)
        self._atoms: dict[tuple[int, ...], int] = {}
        self._rows: dict[Any, list[tuple[int, ...]]] = {TaskOrder: [], Precedes: []}
        model.defer(self._post)

    @classmethod
    def of(cls, model: Model) -> "TaskOrders":
        if cls not in model.shared:
            model.shared[cls] = cls(model)
        orders: TaskOrders = model.shared[cls]
        return orders

    def separate(self, first: Task, second: Task) -> int:
        """Keep apart two tasks of positive length. The atom is false when the second one comes first."""
        if first.start > second.start:
            return negate(self.separate(second, first))
        if first.start == second.start:
            raise Unsatisfiable
        if first.latest + first.longest <= second.earliest:
            return self.always
        if second.latest + second.longest <= first.earliest:
            return self.never
        key = (first.start, first.length, second.start, second.length)
        if key not in self._atoms:
            order, blamed = self._new_boolean(key), self.model.net.constraint
            if first.shortest == first.longest and second.shortest == second.longest:
                self._rows[TaskOrder].append(
                    (blamed, order, first.start, first.shortest, second.start, second.shortest)
                )
            else:
                self._rows[Precedes].append((blamed, order, first.start, first.length, second.start, 1, False))
                self._rows[Precedes].append((blamed, order, second.start, second.length, first.start, 0, False))
        return self._atoms[key]

    def precedes(self, first: Task, second: Task) -> int:
        """An atom that is true exactly when the first task ends before the second starts."""
        if first.latest + first.longest <= second.earliest:
            return self.always
        if first.earliest + first.shortest > second.latest:
            return self.never
        if first.start == second.start:
            return make_atom(first.length, LE, 0)
        key = (first.start, first.length, second.start)
        if key not in self._atoms:
            self._rows[Precedes].append((self.model.net.constraint, self._new_boolean(key), *key, 1, True))
        return self._atoms[key]

    def _new_boolean(self, key: tuple[int, ...]) -> int:
        order = self.model.net.new_variable(_BOOLEAN, BRANCHABLE)
        self._atoms[key] = make_atom(order, GE, 1)
        return order

    def _post(self) -> None:
        for kind, rows in self._rows.items():
            if rows:
                constraints, *columns = np.array(rows, np.int64).T
                self.model.net.post_copies(kind(), constraints, **dict(zip(_FIELDS[kind], columns, strict=True)))
