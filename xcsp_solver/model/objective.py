"""The objective, as one variable to minimise."""

import numpy as np

from xcsp_parser.instance import Objective
from xcsp_parser.terms import Call, Term, Variable
from xcsp_solver.engine.atoms import BEYOND
from xcsp_solver.engine.network import Goal, TooLarge
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import BOOLEAN, Model
from xcsp_solver.model.linear import is_small, reduced, variable_of_form
from xcsp_solver.model.n_values import post_n_values
from xcsp_solver.model.saturation import saturated
from xcsp_solver.model.terms import Form, call, combine, scaled

_OPERATORS = {"sum": "add", "minimum": "min", "maximum": "max", "product": "mul"}
MAX_EXPANSIONS = 3  # levels of sums that are defined by sums
# Core-guided search counts with new 0/1 variables, and a built network cannot grow.
SPARE_PER_TERM, FEWEST_SPARE, MOST_SPARE = 12, 2000, 100_000


def _value(model: Model, objective: Objective) -> Term:
    pairs = zip(objective.terms, objective.coefficients, strict=True)
    terms = tuple(term if coefficient == 1 else call("mul", term, coefficient) for term, coefficient in pairs)
    if objective.kind != "nValues":
        return terms[0] if len(terms) == 1 else Call(_OPERATORS[objective.kind], terms)
    result = model.net.new_variable(ValueSet.between(1, len(terms)))
    post_n_values(model, model.variables(terms), result)
    return Variable(result)


def expanded(model: Model, form: Form, replaced: set[int] | None = None) -> Form:
    """Replace totals by the sums that define them, while the form is too short to have cores."""
    for _ in range(MAX_EXPANSIONS):
        if len(form.weights) > MAX_EXPANSIONS:
            break
        parts = [(a, model.definitions.get(x, Form({x: 1}, 0))) for x, a in form.weights.items()]
        longer = combine([*parts, (1, Form({}, form.constant))])
        if len(longer.weights) >= len(form.weights):
            if replaced is not None:
                replaced |= form.weights.keys() - longer.weights.keys()
            form = longer
    return form


def post_objective(model: Model, objective: Objective, may_saturate: bool) -> Goal:
    sign, term = -1 if objective.maximize else 1, _value(model, objective)
    try:
        return _exact_goal(model, model.form(term), sign)
    except TooLarge:
        if not may_saturate:
            raise
    variable, trust = saturated(model, call("neg", term) if objective.maximize else term)
    return Goal(variable, sign, trust=min(trust, BEYOND), line=objective.line)


def _exact_goal(model: Model, value: Form, sign: int) -> Goal:
    minimised = Form(scaled(value, sign).weights, 0)
    units = reduced(minimised, True) or minimised
    step = next((weight // units.weights[x] for x, weight in minimised.weights.items()), 1)
    total = expanded(model, units)
    goal = Goal(variable_of_form(model, units), sign * step, value.constant)
    if model.learning and len(total.weights) > 1 and is_small(model, total):
        goal.terms, goal.coefficients = np.array(list(total.weights.items()), np.int64).T.copy()
        goal.constant = total.constant
        spare = min(FEWEST_SPARE + SPARE_PER_TERM * len(total.weights), MOST_SPARE)
        goal.spare = model.net.new_variables(spare, BOOLEAN)
    return goal
