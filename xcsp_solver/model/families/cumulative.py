"""cumulative."""

from xcsp_parser.constraints import Cumulative
from xcsp_parser.terms import Call, Condition, Interval, Term, Variable
from xcsp_solver.engine.atoms import BEYOND
from xcsp_solver.model.context import Model
from xcsp_solver.model.registry import translates
from xcsp_solver.model.resources import fits_horizon, post_cumulative
from xcsp_solver.model.task_orders import Task


def _limit(condition: Condition) -> Term | None:
    """The load that is not to be passed, if the condition comes to that for loads from 0 up."""
    operator, operand = condition
    if isinstance(operand, Interval):
        return operand.high if operator == "in" and operand.low <= 0 else None
    if isinstance(operand, frozenset) or operator not in ("le", "lt"):
        return None
    if operator == "le":
        return operand
    return operand - 1 if isinstance(operand, int) else Call("sub", (operand, 1))


def _post_each_instant(model: Model, tasks: list[Task], heights: list[int], condition: Condition) -> None:
    """For negative heights, odd conditions and huge values: the load changes only where a task starts or ends."""
    model.constrain(model.constant(0), condition)
    starts = [Variable(task.start) for task in tasks]
    ends = [Call("add", (Variable(task.start), Variable(task.length))) for task in tasks]
    times: list[Term] = [*starts, *ends]
    for time in dict.fromkeys(times):
        loads = [
            Call("mul", (Call("and", (Call("le", (start, time)), Call("lt", (time, end)))), Variable(height)))
            for start, end, height in zip(starts, ends, heights, strict=True)
        ]
        model.linear(model.variables(loads), [1] * len(loads), condition)


@translates
def cumulative(model: Model, c: Cumulative) -> None:
    starts, lengths, heights = (model.variables(terms) for terms in (c.origins, c.lengths, c.heights))
    if c.ends is not None:
        for triple in zip(starts, lengths, model.variables(c.ends), strict=True):
            model.linear(list(triple), [1, 1, -1], Condition("eq", 0))
    tasks = [Task.of(model, start, length) for start, length in zip(starts, lengths, strict=True)]
    fits = fits_horizon(tasks) and sum(model.domain(height).high for height in heights) < BEYOND
    limit = _limit(c.condition)
    if limit is None or not fits or any(model.domain(height).low < 0 for height in heights):
        _post_each_instant(model, tasks, heights, c.condition)
    else:
        post_cumulative(model, tasks, heights, model.variable(limit))
