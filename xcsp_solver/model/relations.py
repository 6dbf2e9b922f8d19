"""Comparisons of a linear form with 0: enforced under a guard, or as an equivalent atom."""

from xcsp_parser.terms import Condition, Interval
from xcsp_solver.engine.atoms import EQ, GE, LE, atom_variable, make_atom, negate
from xcsp_solver.engine.network import BRANCHABLE
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import BOOLEAN, Model
from xcsp_solver.model.linear import (
    bounds_of,
    difference_of,
    is_pair,
    is_small,
    post_at_most,
    post_different,
    post_equal,
    post_pair,
    reduced,
    unary_atom,
    variable_of_form,
)
from xcsp_solver.model.literals import equate, indicator_of
from xcsp_solver.model.relaxation.notes import Linear
from xcsp_solver.model.terms import Form, combine, scaled
from xcsp_solver.propagators.scheduling.orders import TaskOrder

_AS_AT_MOST = {"le": (1, 0), "lt": (1, 1), "ge": (-1, 0), "gt": (-1, 1)}  # the factor and the offset


def as_at_most(operator: str, form: Form) -> Form:
    """For an inequality: the form that is ≤ 0 exactly when it holds."""
    return form if operator == "le" else scaled(form, *_AS_AT_MOST[operator])


def enforce_comparison(model: Model, operator: str, form: Form, guard: int) -> None:
    if operator == "eq":
        post_equal(model, form, guard)
    elif operator == "ne":
        post_different(model, form, guard)
    else:
        post_at_most(model, as_at_most(operator, form), guard)


def comparison_literal(model: Model, operator: str, form: Form, target: int | None = None) -> int:
    if operator == "ne":
        return negate(_equality_literal(model, form, None if target is None else negate(target)))
    if operator == "eq":
        return _equality_literal(model, form, target)
    return _at_most_literal(model, as_at_most(operator, form), target)


def _at_most_literal(model: Model, unreduced: Form, target: int | None) -> int:
    form = reduced(unreduced, True) or unreduced
    low, high = bounds_of(model, form)
    known = model.true if high <= 0 else model.false if low > 0 else unary_atom(model, form, LE)
    if known is None:
        known = model.shared.get(("le", form.key()))
    if known is not None:
        return equate(model, known, target)
    opposite, pair = scaled(form, -1, 1), difference_of(form)
    truth = model.new_literal() if target is None else target
    model.shared["le", form.key()], model.shared["le", opposite.key()] = truth, negate(truth)
    if pair and atom_variable(truth) not in pair and is_small(model, form):
        order = indicator_of(model, truth)
        if model.notes:
            model.notes.linear += Linear(form, guard=truth), Linear(opposite, guard=negate(truth))
        model.post_fields(
            TaskOrder, order=order, x=pair[0], y=pair[1], x_length=form.constant, y_length=1 - form.constant
        )
    else:
        post_at_most(model, form, truth)
        post_at_most(model, opposite, negate(truth))
    return truth


def _equality_literal(model: Model, unreduced: Form, target: int | None) -> int:
    form = reduced(unreduced, False)
    low, high = bounds_of(model, form) if form else (1, 1)
    if form is None or not low <= 0 <= high:
        return equate(model, model.false, target)
    if (atom := unary_atom(model, form, EQ)) is not None:
        return equate(model, atom, target)
    if low == 0 or high == 0:
        return _at_most_literal(model, form if low == 0 else scaled(form, -1), target)
    if form.weights[min(form.weights)] < 0:
        form = scaled(form, -1)
    key = ("eq", form.key())
    if key in model.shared:
        return equate(model, model.shared[key], target)
    truth = model.shared[key] = model.new_literal() if target is None else target
    if is_pair(model, form):
        post_pair(model, form, truth, True, True)
    else:
        post_equal(model, form, truth)
        post_different(model, form, negate(truth))
    return truth


def post_either_order(model: Model, first: Form, second: Form) -> bool:
    """Post `first ≤ 0 or second ≤ 0` with a Boolean to branch on, if those are opposite orders of two tasks."""
    pair = difference_of(first)
    if pair is None or difference_of(second) != pair[::-1] or first.constant + second.constant <= 0:
        return False
    if not (is_small(model, first) and is_small(model, second)):
        return False
    if ("le", first.key()) in model.shared or ("le", second.key()) in model.shared:
        return False
    order = model.net.new_variable(BOOLEAN, BRANCHABLE)
    truth = make_atom(order, GE, 1)
    model.shared["le", first.key()], model.shared["le", second.key()] = truth, negate(truth)
    model.post_fields(TaskOrder, order=order, x=pair[0], y=pair[1], x_length=first.constant, y_length=second.constant)
    return True


def enforce_form(model: Model, form: Form, condition: Condition) -> None:
    """Post that a form passes a condition."""
    operator, operand = condition
    if operator not in ("in", "notin"):
        enforce_comparison(model, operator, combine(((1, form), (-1, model.form(operand)))), model.true)  # type: ignore[arg-type]
    elif operator == "in" and isinstance(operand, Interval):
        post_at_most(model, scaled(form, 1, -operand.high), model.true)
        post_at_most(model, scaled(form, -1, operand.low), model.true)
    else:
        listed = ValueSet.between(*operand) if isinstance(operand, Interval) else ValueSet.of(operand)  # type: ignore[arg-type]
        x = variable_of_form(model, form)
        model.net.restrict(x, listed if operator == "in" else model.domain(x) - listed)
