"""Greedy constructions: dives that aim at a good solution, and not only at any.

On a large instance one of them often beats thousands of rounds, but which one depends on the model. So each is tried
once. Those that fail are paid from a credit, which the other work of LNS tops up.
"""

import numpy as np

from xcsp_solver.engine.network import Network
from xcsp_solver.jit import Ints
from xcsp_solver.problem.vectors import NOTHING
from xcsp_solver.search.lns.dives import (
    EARLIEST,
    FEWEST_VALUES,
    GREATEST,
    GREEDY,
    HOPED,
    IN_ORDER,
    LEAST,
    MOST_TRIED,
    Plan,
)
from xcsp_solver.search.lns.plans import decision_arrays, decision_mask

FIRST_CREDIT, CREDIT_FRACTION = 200_000_000, 0.5  # in work: at the start, and for each unit of other work


def _task_rows(network: Network, arrays: list[Ints], is_decision: np.ndarray) -> Ints:
    """Take the array with the largest domains for the starts of tasks. A row has a task's other choices, then that."""
    sizes = network.engine.domains.column("size")
    starts = max(arrays, key=lambda array: np.median(sizes[array]))
    others = [array for array in arrays if array is not starts and array.shape[: starts.ndim] == starts.shape]
    rows = np.hstack([array.reshape(starts.size, -1) for array in (*others, starts)])
    return np.where(is_decision[rows], rows, sizes.argmin())  # any fixed variable fills the gaps


def greedy_plans(network: Network) -> list[Plan]:
    """The likeliest to pay come first."""
    objective, domains, is_decision = network.objective_var, network.engine.domains, decision_mask(network)
    assert objective is not None
    arrays, terms, declared = decision_arrays(network, is_decision), objective.terms, np.flatnonzero(is_decision)
    spans = (domains.column("high") - domains.column("low"))[terms] * np.abs(objective.coefficients.astype(float))
    rows = _task_rows(network, arrays, is_decision) if arrays else NOTHING.reshape(0, 1)
    first = arrays[0][is_decision[arrays[0]]] if arrays else NOTHING
    found = [
        Plan(terms[np.argsort(-spans, kind="stable")], IN_ORDER, HOPED),
        Plan(np.sort(terms), IN_ORDER, HOPED),
        Plan(first[domains.column("size")[first] <= MOST_TRIED], IN_ORDER, GREATEST),
        Plan(rows.ravel(), EARLIEST, GREEDY, rows.shape[1]),
        Plan(declared, IN_ORDER, GREEDY),
        Plan(first, EARLIEST, LEAST),
        Plan(terms[np.argsort(spans, kind="stable")], IN_ORDER, HOPED),
        Plan(rows.ravel(), IN_ORDER, GREEDY, rows.shape[1]),
        Plan(first, FEWEST_VALUES, GREEDY),
    ]
    distinct = {(plan.variables.tobytes(), plan.choice, plan.value): plan for plan in found if len(plan.variables) > 1}
    return [*distinct.values()]


class Constructions:
    def __init__(self, network: Network) -> None:
        self._plans, self._credit = greedy_plans(network), float(FIRST_CREDIT)

    def next_due(self) -> Plan | None:
        return self._plans.pop(0) if self._plans and self._credit > 0 else None

    def note_failure(self, work: int) -> None:
        self._credit -= work

    def note_other_work(self, work: int) -> None:
        self._credit += CREDIT_FRACTION * work
