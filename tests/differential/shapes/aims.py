"""What is asked about a set of constraints: an optimum, a count, or whether there is a solution."""

from math import prod

from tests.differential.problems import Objective, Problem, intension, linear
from tests.differential.terms import Condition, op, value, variables_in

FEW_ASSIGNMENTS = 3000


def any_objective(d):
    r = d.random
    kind = r.choices(("sum", "minimum", "maximum", "nValues", "product"), (20, 2, 2, 2, 1))[0]
    pool = r.choice((d.variables, d.small + d.flags, d.defined + d.flags, None))
    items = r.choice((d.terms(2, 12), d.some(4, 30 if kind == "sum" else 8, pool), d.some(1, 1, d.defined)))
    objective = Objective(r.random() < 0.5, kind, items, d.factors(len(items)))
    value(objective.term)  # rejects a zero divisor
    return objective


def with_any_aim(d, constraints, objective=any_objective, weights=(7, 1, 2)):
    """The weights are those of an optimum, a count and a decision."""
    r = d.random
    used = variables_in(*(term for c in constraints for term in c.terms()))
    if not used:
        return Problem(constraints)

    def neighbourhood(d):
        """Few solutions are left, while the declared domains stay large."""
        distances = [op("dist", x, x.planted) for x in used]
        return linear(distances, [1] * len(used), Condition("le", r.randint(1, 3)))

    aim = r.choices(("optimum", "count", "decision"), weights)[0]
    if aim == "count" and prod(sum(high - low + 1 for low, high in x.runs) for x in used) > FEW_ASSIGNMENTS:
        constraints = constraints + d.attempts([neighbourhood])
    if aim == "decision":  # the planted solution goes, and perhaps all others
        constraints = constraints + [
            intension(op(r.choice(("lt", "gt", "ne")), x, x.planted)) for x in d.some(1, 4, used)
        ]
    goal = d.attempt(objective) if aim == "optimum" else None
    return Problem(r.sample(constraints, len(constraints)), goal, aim == "count")
