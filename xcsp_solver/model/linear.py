"""Choosing the propagators for `form ≤ 0`, `form = 0` and `form ≠ 0`, each under a guard."""

from math import gcd, prod

import numpy as np

from xcsp_parser.errors import UnsupportedError
from xcsp_solver.engine.atoms import BEYOND, EQ, GE, LE, NE, atom_variable, make_atom, negate
from xcsp_solver.engine.double_words import MAX_DOUBLE
from xcsp_solver.engine.state import ON_ANY, ON_BOUNDS
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.literals import add_clause, atom_of
from xcsp_solver.model.parallel_rows import check_parallel_rows
from xcsp_solver.model.relaxation.notes import Linear
from xcsp_solver.model.tabulation import post_linear_table
from xcsp_solver.model.terms import Form, scaled
from xcsp_solver.propagators.arithmetic.addition import Addition
from xcsp_solver.propagators.linear.at_most import SumAtMost
from xcsp_solver.propagators.linear.difference import Difference
from xcsp_solver.propagators.linear.equality import Equality
from xcsp_solver.propagators.linear.large import LargeSumAtMost
from xcsp_solver.propagators.linear.last_pair import LastPair
from xcsp_solver.propagators.linear.not_equal import SumNotEqual
from xcsp_solver.propagators.linear.terms import raising_change
from xcsp_solver.propagators.linear.ternary import TernaryAtMost
from xcsp_solver.propagators.not_equal import NotEqual

# Equalities over larger domains are mostly about times or costs, whose holes cost more than they prune.
MAX_VALUES_FILTERED = 512
MAX_VALUES_FILTERED_WHEN_LEARNING = 256
MAX_SHORT_EQUALITY = 4  # terms
MAX_TABULATED_EQUALITY = 1024  # rows
MAX_VALUES_AS_CLAUSES = 12  # of a reified x = y, when learning
EQUALITY_CLAUSE_BUDGET = 1_000_000


def bounds_of(model: Model, form: Form) -> tuple[int, int]:
    low = high = form.constant
    domains = model.net.domains
    for x, weight in form.weights.items():
        first, last = weight * domains[x].low, weight * domains[x].high
        if weight < 0:
            first, last = last, first
        low, high = low + first, high + last
    return low, high


def _magnitude(model: Model, form: Form) -> int:
    return abs(form.constant) + sum(abs(a) * max(model.domain(x).magnitude, 1) for x, a in form.weights.items())


def is_small(model: Model, form: Form) -> bool:
    """No sum of its terms passes 62 bits, as all the linear propagators but one need."""
    at_a_glance = sum(map(abs, form.weights.values())) * (model.net.magnitude + 1) + abs(form.constant)
    return at_a_glance < BEYOND or _magnitude(model, form) < BEYOND


def has_usable_weights(form: Form) -> bool:
    return max(map(abs, form.weights.values()), default=0) <= BEYOND


def reduced(form: Form, rounding: bool) -> Form | None:
    """Divide by the common factor of the weights. If that leaves a fraction: round for ≤ 0, or give None."""
    factor = gcd(*form.weights.values())
    if factor < 2:
        return form
    if form.constant % factor and not rounding:
        return None
    return Form({x: weight // factor for x, weight in form.weights.items()}, -(-form.constant // factor))


def difference_of(form: Form) -> tuple[int, int] | None:
    """x and y, if the form is x - y + a constant."""
    if len(form.weights) != 2:
        return None
    (x, a), (y, b) = form.weights.items()
    return (x, y) if (a, b) == (1, -1) else (y, x) if (a, b) == (-1, 1) else None


def is_pair(model: Model, form: Form) -> bool:
    """It suits the propagators for x - y + a constant."""
    return difference_of(form) is not None and is_small(model, form)


def unary_atom(model: Model, form: Form, kind: int) -> int | None:
    """`form kind 0` as an atom, if the reduced form has one variable."""
    if len(form.weights) != 1:
        return None
    ((x, weight),) = form.weights.items()
    return atom_of(model, x, GE if kind == LE and weight < 0 else kind, -form.constant * weight)


def _as_clause(model: Model, form: Form, high: int) -> list[int] | None:
    """If every variable has two values, and any one of them at its better value is enough."""
    atoms = []
    for x, weight in form.weights.items():
        domain = model.domain(x)
        if domain.size != 2 or abs(weight) * (domain.span - 1) < high:
            return None
        atoms.append(atom_of(model, x, EQ, domain.low if weight > 0 else domain.high))
    return atoms


def post_at_most(model: Model, unreduced: Form, guard: int) -> None:
    form = reduced(unreduced, True) or unreduced
    low, high = bounds_of(model, form)
    if high <= 0 or guard == model.false:
        return
    if guard == model.true and len(form.weights) > 2:
        check_parallel_rows(model, form)
    if low > 0:
        add_clause(model, [negate(guard)])
    elif (atom := unary_atom(model, form, LE)) is not None:
        add_clause(model, (negate(guard), atom))
    elif clause := _as_clause(model, form, high):
        add_clause(model, (negate(guard), *clause))
    else:
        _post_sum(model, form, guard)


def _post_large(model: Model, form: Form, guard: int) -> None:
    if _magnitude(model, form) >= MAX_DOUBLE or not has_usable_weights(form):
        raise UnsupportedError("a sum that could pass 124 bits, or has a coefficient past 62")
    model.net.post(LargeSumAtMost(form.weights, -form.constant, guard))


def _post_sum(model: Model, form: Form, guard: int) -> None:
    if not is_small(model, form):
        _post_large(model, form, guard)
        return
    if model.notes:
        model.notes.linear.append(Linear(form, False, guard))
    if guard == model.true and (pair := difference_of(form)):
        model.post_fields(Difference, x=pair[0], y=pair[1], gap=form.constant)
    elif len(form.weights) <= 3:
        _post_short(model, form, guard)
    else:
        terms = [(abs(a) * (model.domain(x).span - 1), x, a) for x, a in form.weights.items()]
        model.net.post(SumAtMost(terms, -form.constant, guard))


def _post_short(model: Model, form: Form, guard: int) -> None:
    # The padding differs from the variable of `model.true`, since a repeat would void idempotence.
    (x, a), (y, b), (z, c) = [*form.weights.items(), (model.constant(1), 0), (model.constant(2), 0)][:3]
    wakes_on = {"x": raising_change(a), "y": raising_change(b), "z": raising_change(c), "guard_variable": ON_ANY}
    fields = {"x": x, "y": y, "z": z, "a": a, "b": b, "c": c, "guard_variable": atom_variable(guard)}
    model.post_fields(TernaryAtMost, wakes_on, **fields, limit=-form.constant, guard=guard)


def filters_values(model: Model, variables: list[int]) -> bool:
    most = MAX_VALUES_FILTERED_WHEN_LEARNING if model.learning else MAX_VALUES_FILTERED
    return all(model.domain(x).size <= most and model.net.has_bitset(x) for x in variables)


def post_pair(model: Model, form: Form, truth: int, equal_if_true: bool, different_if_false: bool) -> None:
    """The form is x - y + a constant."""
    x, y = difference_of(form)  # type: ignore[misc]
    if truth != model.true and _encode_pair(model, x, y, -form.constant, truth, equal_if_true, different_if_false):
        return
    by_values = filters_values(model, [x, y]) or (not model.learning and all(map(model.net.has_bitset, (x, y))))
    changes = ON_ANY if by_values else ON_BOUNDS
    model.post_fields(
        Equality,
        {"x": changes, "y": changes, "truth_variable": ON_ANY},
        x=x,
        y=y,
        truth_variable=atom_variable(truth),
        equal_if_true=equal_if_true,
        different_if_false=different_if_false,
        by_values=by_values,
        offset=-form.constant,
        truth=truth,
    )


def _encode_pair(model: Model, x: int, y: int, offset: int, truth: int, if_true: bool, if_false: bool) -> bool:
    first, second = model.domain(x), model.domain(y)
    if max(first.size, second.size) > (MAX_VALUES_AS_CLAUSES if model.learning else 2):
        return False
    if not model.affords("equality clauses", 3 * first.size, EQUALITY_CLAUSE_BUDGET):
        return False
    for one, other, shift in ((x, y, -offset), (y, x, offset)) if if_true else ():
        for value in model.domain(one).values.tolist():
            model.net.add_clause((negate(truth), make_atom(one, NE, value), make_atom(other, EQ, value + shift)))
    for value in first.values.tolist() if if_false else ():
        model.net.add_clause((truth, make_atom(x, NE, value), make_atom(y, NE, value - offset)))
    return True


def post_equal(model: Model, unreduced: Form, guard: int) -> None:
    form = reduced(unreduced, False)
    low, high = bounds_of(model, form) if form else (1, 1)
    if form is None or not low <= 0 <= high:
        add_clause(model, [negate(guard)])
    elif (atom := unary_atom(model, form, EQ)) is not None:
        add_clause(model, (negate(guard), atom))
    elif low < high and guard != model.false:
        if guard == model.true:
            _note_definitions(model, form)
        if is_pair(model, form):
            if model.notes:
                model.notes.linear.append(Linear(form, True, guard))
            post_pair(model, form, guard, True, False)
        elif guard != model.true or not (is_small(model, form) and _post_by_values(model, form)):
            post_at_most(model, form, guard)
            post_at_most(model, scaled(form, -1), guard)


def _note_definitions(model: Model, form: Form) -> None:
    """The variable of widest domain, if its weight is ±1, is taken to be defined by the others."""
    x = max(form.weights, key=lambda x: model.domain(x).span)
    weight = form.weights[x]
    if abs(weight) == 1 and x not in model.definitions:
        others = {y: -weight * a for y, a in form.weights.items() if y != x}
        model.definitions[x] = Form(others, -weight * form.constant)


def _post_by_values(model: Model, form: Form) -> bool:
    """Filter the values of a short equality. True if that leaves nothing for the bounds to do."""
    variables, weights = list(form.weights), list(form.weights.values())
    if not 2 <= len(variables) <= MAX_SHORT_EQUALITY or not filters_values(model, variables):
        return False
    unit = all(abs(weight) == 1 for weight in weights)
    if unit and sum(model.domain(x).span > 2 for x in variables) < 2:
        return False  # bounds are as strong
    if not model.learning:
        if unit and len(weights) == 3 and abs(sum(weights)) == 1:
            x, y, z = sorted(variables, key=lambda x: form.weights[x] != sum(weights))
            model.post_fields(Addition, x=x, y=y, z=z, offset=form.constant * sum(weights))
            return True
        if prod(sorted(model.domain(x).size for x in variables)[:-1]) <= MAX_TABULATED_EQUALITY:
            post_linear_table(model, form)
            return True
    model.net.post(LastPair(variables, weights, -form.constant))
    return False


def post_different(model: Model, unreduced: Form, guard: int) -> None:
    form = reduced(unreduced, False)
    low, high = bounds_of(model, form) if form else (1, 1)
    if form is None or not low <= 0 <= high or guard == model.false:
        return
    if low == 0 or high == 0:
        post_at_most(model, scaled(form, -1 if low == 0 else 1, 1), guard)
    elif (atom := unary_atom(model, form, NE)) is not None:
        add_clause(model, (negate(guard), atom))
    elif not is_small(model, form):
        below, above = model.new_literal(), model.new_literal()
        add_clause(model, (negate(guard), below, above))
        post_at_most(model, scaled(form, 1, 1), below)
        post_at_most(model, scaled(form, -1, 1), above)
    elif not (pair := difference_of(form)):
        model.net.post(SumNotEqual(list(form.weights), list(form.weights.values()), -form.constant, guard))
    elif guard != model.true:
        post_pair(model, form, negate(guard), False, True)
    else:
        model.post_fields(NotEqual, x=pair[0], y=pair[1], offset=-form.constant)
        if not form.constant:
            model.different_pairs.append(np.array([pair]))


def values_of_form(model: Model, form: Form) -> ValueSet:
    """Holds every value that the form can take; exact for one variable of a small domain."""
    low, high = bounds_of(model, form)
    if len(form.weights) == 1:
        ((x, weight),) = form.weights.items()
        if weight == 1:
            return model.domain(x).shifted(form.constant)
        if model.domain(x).size <= MAX_VALUES_FILTERED and model.net.has_bitset(x):
            return ValueSet.of(value * weight + form.constant for value in model.domain(x).values.tolist())
    return ValueSet.between(low, high)


def variable_of_form(model: Model, form: Form) -> int:
    if not form.weights:
        return model.constant(form.constant)
    if not form.constant and list(form.weights.values()) == [1]:
        return next(iter(form.weights))
    key = ("sum", form.key())
    if key not in model.shared:
        x = model.shared[key] = model.net.new_variable(values_of_form(model, form))
        post_equal(model, Form({**form.weights, x: -1}, form.constant), model.true)
    return model.shared[key]
