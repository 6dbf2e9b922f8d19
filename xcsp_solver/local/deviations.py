"""Pairs of deviations, as in `staff + lack - excess = demand`, of which the objective wants both to be small.

At its best one of the two is at its least value, so local search computes both from the rest of the equation.
"""

from functools import partial

import numpy as np

from xcsp_solver.local.quantities import Quantities
from xcsp_solver.problem.atoms import EQ, atom_variables
from xcsp_solver.problem.forms import Form, scaled, solved_for
from xcsp_solver.problem.locks import locked_variables
from xcsp_solver.problem.sums import forms_of
from xcsp_solver.problem.totals import objective_terms


def _least_value(q: Quantities, x: int, partner: int, form: Form) -> Form:
    """The least value of x that keeps its partner at or above its own least value."""
    low, sign = q.problem.domains[x].low, form.weights[x]
    rest = Form({y: weight for y, weight in form.weights.items() if y not in (x, partner)}, form.constant)
    needed = scaled(q.sum(rest), -sign, q.problem.domains[partner].low - low)
    return scaled(q.graph.positive_part(needed), 1, low)


def define_deviations(q: Quantities) -> set[int]:
    """Define each pair, and return the numbers of their equations."""
    problem, rows, domains = q.problem, q.problem.rows, q.problem.domains
    if not problem.objective:
        return set()
    terms, totals = objective_terms(problem)
    adds_up = (rows.kinds == EQ) & rows.any(np.isin(rows.variables, list(totals)))
    is_private = np.zeros(len(domains), np.bool_)
    is_private[[x for x, weight in terms.weights.items() if weight > 0 and x not in q.definitions]] = True
    is_private &= ~locked_variables(problem, equations=False) & (domains.sizes == domains.highs - domains.lows + 1)
    is_private &= np.bincount(rows[~adds_up].variables, minlength=len(domains)) == 1
    is_private[atom_variables(np.concatenate([problem.clauses.atoms, problem.counts.atoms, rows.guards]))] = False
    is_plain = (rows.kinds == EQ) & (rows.guards == problem.true) & ~adds_up
    has_side = [rows.any(is_private[rows.variables] & (rows.weights == sign)) for sign in (1, -1)]
    numbers = np.flatnonzero(is_plain & has_side[0] & has_side[1])
    for form in forms_of(rows[numbers]):
        x, partner = (next(y for y, w in form.weights.items() if w == sign and is_private[y]) for sign in (1, -1))
        q.define(x, partial(_least_value, q, x, partner, form))
        q.define(partner, partial(q.sum, solved_for(form, partner)))
    return set(numbers.tolist())
