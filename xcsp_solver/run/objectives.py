"""The CSP that has the same solutions as a COP."""

from collections.abc import Iterator
from dataclasses import replace

from xcsp_parser.constraints import Intension
from xcsp_parser.instance import Instance
from xcsp_parser.terms import Call, Terms
from xcsp_solver.flatten.expressions.powers import has_power
from xcsp_solver.problem.terms import call


def without_objective(instance: Instance) -> Instance:
    """An assignment on which the objective is undefined is still no solution."""
    if (objective := instance.objective) is None:
        return instance
    conditions = _conditions((*objective.terms, *objective.coefficients))
    added = [Intension(condition, line=objective.line) for condition in conditions]
    return replace(instance, constraints=(*instance.constraints, *added), objective=None)


def _conditions(terms: Terms) -> Iterator[Call]:
    """Under which no part of the terms divides by zero."""
    pending = list(terms)
    while pending:
        term = pending.pop()
        if isinstance(term, Call):
            pending += term.operands
            if term.operator in ("div", "mod"):
                yield call("ne", term.operands[1], 0)
            elif term.operator == "pow":
                yield has_power(*term.operands)
