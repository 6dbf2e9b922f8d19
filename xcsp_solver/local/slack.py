"""Slack variables, such as a makespan or the cost of a change of set-up, which local search computes from the others.

The objective pulls such a variable down, and clauses and rows only push it up. Its best value is then the greatest of
the pushes, so it need not be searched for. The same holds upside down for a variable that the objective pulls up.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.local.graph import total
from xcsp_solver.local.quantities import Quantities
from xcsp_solver.problem.atoms import EQ, GE, LE, atom_kind, atom_value, atom_variable, atom_variables, negate
from xcsp_solver.problem.forms import Form, combine, scaled
from xcsp_solver.problem.locks import locked_variables
from xcsp_solver.problem.sums import forms_of
from xcsp_solver.problem.totals import objective_terms

Push = Callable[[], Form]  # how far from its cheapest value one constraint forces a variable


def _signs(q: Quantities) -> Ints:
    """For each variable: 1 if the objective wants it low, -1 if high, and 0 if it cannot be a slack variable."""
    problem = q.problem
    rows, domains, signs = problem.rows, problem.domains, np.zeros(len(problem.domains), np.int64)
    terms, totals = objective_terms(problem)
    signs[list(terms.weights)] = np.sign(list(terms.weights.values()))
    adds_up = (rows.kinds == EQ) & rows.any(np.isin(rows.variables, list(totals)))
    signs[locked_variables(problem, equations=False) | (domains.sizes != domains.highs - domains.lows + 1)] = 0
    signs[rows[(rows.kinds == EQ) & ~adds_up].variables] = 0
    signs[atom_variables(problem.counts.atoms)] = signs[list(q.definitions)] = 0
    for atoms in (problem.clauses.atoms, rows.guards):
        signs[atom_variables(atoms[atoms & EQ != 0])] = 0
    return signs


def _cheapest(q: Quantities, x: int, sign: int) -> int:
    return q.problem.domains[x].low if sign > 0 else q.problem.domains[x].high


def _distance(q: Quantities, atom: int) -> int:
    return abs(atom_value(atom) - _cheapest(q, atom_variable(atom), 1 if atom_kind(atom) == GE else -1))


def _clause_push(q: Quantities, atom: int, atoms: list[int]) -> Form:
    return scaled(q.graph.is_zero(total([q.truth(other) for other in atoms if other != atom])), _distance(q, atom))


def _guard_push(q: Quantities, atom: int, form: Form) -> Form:
    return scaled(q.graph.is_positive(q.sum(form)), _distance(q, atom))


def _row_push(q: Quantities, x: int, form: Form, guard: int) -> Form:
    weight, g = form.weights[x], q.graph
    excess = q.sum(combine(((1, form), (-weight, Form({x: 1}, -_cheapest(q, x, -weight))))))
    steps = g.positive_part(excess)
    if abs(weight) > 1:
        steps = g.quotient(scaled(steps, 1, abs(weight) - 1), Form({}, abs(weight)))
    return g.product(q.truth(guard), steps)


def _is_costly(atom: int, signs: list[int]) -> bool:
    """Whether the atom forces a slack variable away from its cheapest value."""
    return signs[atom_variable(atom)] == (1 if atom_kind(atom) == GE else -1)


def _pushes(q: Quantities, signs: list[int]) -> Iterator[list[tuple[int, Push | None]]]:
    """For each clause and then each row, the slack variables that could satisfy it, with their pushes."""
    clauses, rows = q.problem.clauses, q.problem.rows
    for atoms in clauses.lists(clauses.atoms):
        yield [(atom_variable(a), partial(_clause_push, q, a, atoms)) for a in atoms if _is_costly(a, signs)]
    for form, kind, guard in zip(forms_of(rows), rows.kinds.tolist(), rows.guards.tolist(), strict=True):
        pushed = [x for x, weight in form.weights.items() if kind == LE and weight * signs[x] < 0]
        pushes: list[tuple[int, Push | None]] = [(x, partial(_row_push, q, x, form, guard)) for x in pushed]
        if _is_costly(negate(guard), signs):
            pushes.append((atom_variable(guard), partial(_guard_push, q, negate(guard), form) if kind == LE else None))
        yield pushes


def _greatest_push(q: Quantities, x: int, sign: int, pushes: list[Push]) -> Form:
    return scaled(q.graph.maximum([push() for push in pushes]), sign, _cheapest(q, x, sign))


def _peeled(needs: dict[int, set[int]]) -> dict[int, set[int]]:
    """Remove the variables that need none, again and again. Return for each that is left those that need it."""
    users: dict[int, set[int]] = {x: set() for x in needs}
    for x, others in needs.items():
        for other in others:
            users[other].add(x)
    free = [x for x, others in needs.items() if not others]
    for x in free:
        for user in users.pop(x):
            needs[user].discard(x)
            if not needs[user]:
                free.append(user)
    return users


def _in_cycles(q: Quantities, own: dict[int, dict[int, Push]]) -> set[int]:
    """The variables that push each other, as the starts of tasks on one machine do."""
    clauses, rows = q.problem.clauses, q.problem.rows
    scopes = [*clauses.lists(atom_variables(clauses.atoms)), *rows.lists(rows.variables)]
    needs = {x: {y for number in own[x] for y in scopes[number] if y != x and y in own} for x in own}
    return set(_peeled(_peeled(needs)))


def define_slack(q: Quantities) -> tuple[list[int | None], list[int | None]]:
    """Define the slack variables. Return, for each clause and for each row, the one that satisfies it, or None.

    A variable is not defined if another could satisfy one of its constraints, since there would then be a choice to
    make, or if it pushes itself through others.
    """
    clause_count = len(q.problem.clauses)
    owners: list[int | None] = [None] * (clause_count + len(q.problem.rows))
    signs = _signs(q).tolist() if q.problem.objective else []
    own: dict[int, dict[int, Push]] = defaultdict(dict)
    sharers: set[int] = set()
    for number, pushes in enumerate(_pushes(q, signs) if any(signs) else ()):
        if len(pushes) == 1 and pushes[0][1]:
            own[pushes[0][0]][number] = pushes[0][1]
        else:
            sharers.update(x for x, _ in pushes)
    own = {x: pushes for x, pushes in own.items() if x not in sharers}
    for x in sorted(own.keys() - _in_cycles(q, own)) if own else ():
        q.definitions[x] = partial(_greatest_push, q, x, signs[x], [*own[x].values()])
        for number in own[x]:
            owners[number] = x
    return owners[:clause_count], owners[clause_count:]
