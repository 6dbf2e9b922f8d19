"""From a solution of the presolved problem to one of the instance."""

from collections.abc import Callable

from xcsp_solver.jit import Ints

Step = Callable[[Ints], Ints]  # given the values of all the variables, those of some removed ones


class Postsolve:
    def __init__(self, declared_count: int) -> None:
        self._declared_count = declared_count
        self._steps: list[tuple[Ints, Step]] = []

    def add(self, variables: Ints, step: Step) -> None:
        self._steps.append((variables, step))

    def restore(self, values: Ints, count: int | None = None) -> Ints:
        values = values.copy()
        for variables, step in reversed(self._steps):
            values[variables] = step(values)
        return values[: count or self._declared_count]
