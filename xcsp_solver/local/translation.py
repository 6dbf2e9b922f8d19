"""Translating a problem into an invariant graph.

Each constraint either offers to define one of its variables as a function of the others, or names a violation that must
be 0. Relations do so through `HasViolation`; gates, counts, linear rows and clauses are read here. Both come as
functions that are called later, so that all the definitions are known before any node is built.
"""

import math
from functools import partial

import numpy as np

from xcsp_solver.local.deviations import define_deviations
from xcsp_solver.local.graph import NoInvariantGraph, difference, total
from xcsp_solver.local.invariants import InvariantGraph
from xcsp_solver.local.layout import lay_out
from xcsp_solver.local.quantities import Quantities
from xcsp_solver.local.slack import define_slack
from xcsp_solver.local.supply import HasViolation
from xcsp_solver.problem.atoms import EQ, LE, NE, atom_variable, negate
from xcsp_solver.problem.blocks import ODD
from xcsp_solver.problem.forms import Form, scaled, solved_for
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.roles import AUXILIARY
from xcsp_solver.problem.sums import forms_of, opposite_rows
from xcsp_solver.problem.terms import OPPOSITE
from xcsp_solver.problem.value_set import ValueSet

LEAST_ROOM, NODES_PER_ENTRY, NODE_BYTES = 200_000, 2, 1000
_OPERATORS = {LE: "le", EQ: "eq", NE: "ne"}


def _as_stated(problem: Problem) -> Problem:
    """A copy without the implied relations, and without the clauses that a relation's violation replaces."""
    stated = problem.copy()
    stated.groups = []
    for group in problem.groups:
        relation = group.relation
        if isinstance(relation, HasViolation) and (relation.measured_if_implied or not relation.is_implied):
            stated.groups.append(group)
            stated.clauses = relation.clauses_left(stated.clauses, group)
        elif not relation.is_implied:
            raise NoInvariantGraph
    return stated


def build_invariant_graph(problem: Problem, allowed_bytes: float = math.inf) -> InvariantGraph | None:
    """None if the problem has a constraint that local search does not handle, or if its graph would be too large.

    The graph may grow in proportion to the problem, so long as building it takes no more than these bytes.
    """
    room = min(LEAST_ROOM + NODES_PER_ENTRY * sum(problem.entry_counts()), allowed_bytes / NODE_BYTES)
    try:
        q = Quantities(problem := _as_stated(problem), int(room))
        for relation, scopes, _ in problem.groups:
            assert isinstance(relation, HasViolation)
            for scope in scopes.tolist():
                relation.write_violation(q, scope)
        _read_blocks(q)
        q.finish()
        return lay_out(q.graph, problem.objective and q.variable(int(problem.objective.variables[0])))
    except NoInvariantGraph:
        return None


def _read_blocks(q: Quantities) -> None:
    """Read gates, counts, rows and clauses, in that order: the likelier a kind is to be a definition, the sooner."""
    problem = q.problem
    gates, counts, clauses = problem.gates, problem.counts, problem.clauses
    for gate in zip(gates.outputs.tolist(), gates.operators.tolist(), gates.lists(gates.atoms), strict=True):
        _read_gate(q, *gate)
    columns = (column.tolist() for column in (counts.totals, counts.lows, counts.highs))
    for count in zip(counts.lists(counts.atoms), *columns, strict=True):
        _read_count(q, *count)
    clause_owners, row_owners = define_slack(q)
    _read_rows(q, row_owners, define_deviations(q))
    for atoms, owner in zip(clauses.lists(clauses.atoms), clause_owners, strict=True):
        q.forbid(partial(_clause_violation, q, atoms), owner)


def _clause_violation(q: Quantities, atoms: list[int]) -> Form:
    return q.graph.minimum([*map(q.atom_violation, atoms)])


def _trues(q: Quantities, atoms: list[int]) -> Form:
    return total([*map(q.truth, atoms)])


def _read_gate(q: Quantities, output: int, operator: int, atoms: list[int]) -> None:
    if operator == ODD:
        q.define_atom(output, lambda: q.graph.lookup(_trues(q, atoms), np.arange(len(atoms) + 1) % 2))
        return
    if len(atoms) == 1 and not q.can_define_atom(output):
        output, atoms = atoms[0], [output]
    violations = partial(_clause_violation, q, atoms), lambda: total([q.atom_violation(negate(atom)) for atom in atoms])
    q.define_atom(output, lambda: q.graph.is_positive(_trues(q, atoms)), violations)


def _read_count(q: Quantities, atoms: list[int], x: int, low: int, high: int) -> None:
    if low == high:
        q.define(x, lambda: scaled(_trues(q, atoms), 1, -low))
    else:
        q.forbid(lambda: q.outside(difference(_trues(q, atoms), q.variable(x)), ValueSet.between(low, high)))


def _read_rows(q: Quantities, owners: list[int | None], done: set[int]) -> None:
    """A guarded row may define its guard, and an equation one of its variables. Any other row is a violation."""
    rows, opposites = q.problem.rows, opposite_rows(q.problem)
    forms, kinds, guards = list(forms_of(rows)), rows.kinds.tolist(), rows.guards.tolist()
    defining = set(opposites.firsts.tolist())
    skipped = {second for first, second in opposites.exact_pairs().T.tolist() if owners[first] is None}
    paired = defining | set(opposites.seconds.tolist())
    for i, guard in enumerate(guards):
        operator, form = _OPERATORS[kinds[i]], forms[i]
        # An auxiliary guard was made to name its row, even if the opposite row has since become a clause.
        names_row = i not in paired and q.problem.roles[atom_variable(guard)] == AUXILIARY and q.can_define_atom(guard)
        if owners[i] is None and (i in defining or names_row):
            _define_guard(q, guard, operator, form)
        elif owners[i] is not None or (guard != q.problem.true and i not in skipped):
            q.forbid(partial(_guarded_violation, q, guard, operator, form), owners[i])
    for i, guard in enumerate(guards):
        if guard != q.problem.true or owners[i] is not None or i in done:
            continue
        if kinds[i] == EQ and (x := _defined_variable(q, forms[i])) is not None:
            q.define(x, partial(q.sum, solved_for(forms[i], x)))
        else:
            q.forbid(partial(_row_violation, q, _OPERATORS[kinds[i]], forms[i]))


def _row_violation(q: Quantities, operator: str, form: Form) -> Form:
    return q.compared(operator, q.sum(form))


def _guarded_violation(q: Quantities, guard: int, operator: str, form: Form) -> Form:
    return q.graph.minimum([q.atom_violation(negate(guard)), _row_violation(q, operator, form)])


def _define_guard(q: Quantities, guard: int, operator: str, form: Form) -> None:
    violations = partial(_row_violation, q, operator, form), partial(_row_violation, q, OPPOSITE[operator], form)
    q.define_atom(guard, lambda: q.holds(operator, q.sum(form)), violations)


def _defined_variable(q: Quantities, form: Form) -> int | None:
    """The one that an equation seems to compute: auxiliary, alone on its side, or wider than all the others."""
    domains, positives = q.problem.domains, sum(weight > 0 for weight in form.weights.values())
    second_span = sorted(domains[x].span for x in form.weights)[-2]

    def signs(x: int) -> tuple[bool, bool, bool]:
        is_alone = (positives if form.weights[x] > 0 else len(form.weights) - positives) == 1
        return q.problem.roles[x] == AUXILIARY, is_alone, domains[x].span > second_span

    free = (x for x, weight in form.weights.items() if abs(weight) == 1 and x not in q.definitions and any(signs(x)))
    return max(free, key=lambda x: (signs(x), x), default=None)
