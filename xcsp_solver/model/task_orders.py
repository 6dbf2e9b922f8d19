"""Booleans that order two tasks, shared by all the constraints that separate the same pair."""

from typing import NamedTuple

from xcsp_solver.engine.atoms import GE, LE, make_atom, negate
from xcsp_solver.engine.network import BRANCHABLE, Unsatisfiable
from xcsp_solver.model.context import BOOLEAN, Model
from xcsp_solver.propagators.scheduling.orders import Precedes, TaskOrder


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
    """Its atoms say that one task ends before another starts."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._atoms: dict[tuple[int, ...], int] = {}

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
            return self.model.true
        if second.latest + second.longest <= first.earliest:
            return self.model.false
        key = (first.start, first.length, second.start, second.length)
        if key not in self._atoms:
            order, post, x, y = self._new_boolean(key), self.model.post_fields, first.start, second.start
            if first.shortest == first.longest and second.shortest == second.longest:
                post(TaskOrder, order=order, x=x, x_length=first.shortest, y=y, y_length=second.shortest)
            else:
                post(Precedes, order=order, x=x, length=first.length, y=y, when=1)
                post(Precedes, order=order, x=y, length=second.length, y=x, when=0)
        return self._atoms[key]

    def precedes(self, first: Task, second: Task) -> int:
        """An atom that is true exactly when the first task ends before the second starts."""
        if first.latest + first.longest <= second.earliest:
            return self.model.true
        if first.earliest + first.shortest > second.latest:
            return self.model.false
        if first.start == second.start:
            return make_atom(first.length, LE, 0)
        key = (first.start, first.length, second.start)
        if key not in self._atoms:
            order, (x, length, y) = self._new_boolean(key), key
            self.model.post_fields(Precedes, order=order, x=x, length=length, y=y, when=1, equivalent=True)
        return self._atoms[key]

    def _new_boolean(self, key: tuple[int, ...]) -> int:
        order = self.model.net.new_variable(BOOLEAN, BRANCHABLE)
        self._atoms[key] = make_atom(order, GE, 1)
        return order
