"""Expressions as linear forms, over one shared auxiliary variable for each part that is not linear."""

from contextlib import suppress
from math import prod

import numpy as np

from xcsp_parser.terms import Call, Term, Variable
from xcsp_solver.engine.atoms import EQ, NE
from xcsp_solver.engine.network import TooLarge, Unsatisfiable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import post_constant_element
from xcsp_solver.model.evaluation import Evaluation
from xcsp_solver.model.linear import has_usable_weights, post_equal, variable_of_form
from xcsp_solver.model.literals import all_of, atom_of, form_of_atom
from xcsp_solver.model.logic import sole_variable
from xcsp_solver.model.operators import OPERATORS
from xcsp_solver.model.tabulation import unary_images
from xcsp_solver.model.terms import PREDICATES, Form, call, combine, occurrences, scaled

MAX_LISTED_FUNCTION = 1024  # values of the argument; beyond that, bounds propagate faster


def form_of(model: Model, term: Term) -> Form:
    if type(term) is Variable:
        x = model.variable(term)
        domain = model.domain(x)
        return Form({}, domain.low) if domain.size == 1 else Form({x: 1}, 0)
    if type(term) is not Call:
        return Form({}, int(term))  # type: ignore[arg-type]
    operator, operands = term
    if operator == "add":
        return combine([(1, form_of(model, operand)) for operand in operands])
    if operator == "sub":
        return combine(((1, form_of(model, operands[0])), (-1, form_of(model, operands[1]))))
    if operator == "neg":
        return scaled(form_of(model, operands[0]), -1)
    if operator in PREDICATES:
        return form_of_atom(model, model.literal(term))
    if operator == "mul":
        form = _product_form(model, term)
        if not has_usable_weights(form):
            raise TooLarge
        return form
    return form_of(model, Variable(define(model, term)))


def _is_zero_one(model: Model, form: Form) -> bool:
    if len(form.weights) != 1:
        return False
    ((x, weight),) = form.weights.items()
    domain = model.domain(x)
    return {weight * domain.low + form.constant, weight * domain.high + form.constant} == {0, 1}


def _product_form(model: Model, term: Call) -> Form:
    forms = [form_of(model, operand) for operand in term.operands]
    factor, varying = prod(form.constant for form in forms if not form.weights), [f for f in forms if f.weights]
    if len(varying) < 2:
        return scaled(varying[0], factor) if varying else Form({}, factor)
    if all(_is_zero_one(model, form) for form in varying):
        atoms = [
            atom_of(model, x, EQ if weight > 0 else NE, model.domain(x).high)
            for form in varying
            for x, weight in form.weights.items()
        ]
        return scaled(form_of_atom(model, all_of(model, atoms)), factor)
    product, *others = sorted(variable_of_form(model, form) for form in varying)
    for other in others:
        product = define(model, call("mul", Variable(product), Variable(other)))
    return scaled(form_of(model, Variable(product)), factor)


def define(model: Model, term: Call, target: int | None = None) -> int:
    """A variable equal to a call that is not linear: the target, if one is given."""
    if term not in model.shared:
        model.shared[term] = _translate(model, term, target)
    x = model.shared[term]
    if target is not None and x != target:
        post_equal(model, Form({x: 1, target: -1}, 0), model.true)
    return x


def _translate(model: Model, term: Call, target: int | None) -> int:
    if not occurrences(term, []):
        evaluation = Evaluation({})
        with suppress(TooLarge):  # a part may be, and the whole not
            value = int(evaluation.of(term))
            if not evaluation.defined:
                raise Unsatisfiable
            return model.constant(value)
    x = sole_variable(model, term)
    if x is not None and x != target and _is_listed(model, term, x) and (listed := unary_images(model, term, x)):
        return _list_function(model, x, *listed, target)
    if term.operator == "mul" and not _is_plain_product(model, term):
        return variable_of_form(model, form_of(model, term))
    return OPERATORS[term.operator](model, term, target)


def _is_plain_product(model: Model, term: Call) -> bool:
    if len(term.operands) != 2 or any(type(operand) is not Variable for operand in term.operands):
        return False
    forms = [form_of(model, operand) for operand in term.operands]
    return all(form.weights for form in forms) and not all(_is_zero_one(model, form) for form in forms)


def _is_listed(model: Model, term: Call, x: int) -> bool:
    """A square or a clamp is monotone in pieces, and better served on its bounds."""
    domain = model.domain(x)
    on_bounds = term.operator in ("mul", "sqr", "min", "max") and domain.size > MAX_LISTED_FUNCTION // 32
    return domain.span <= MAX_LISTED_FUNCTION and not on_bounds


def _list_function(model: Model, x: int, values: Ints, images: Ints, target: int | None) -> int:
    if np.array_equal(values, images):
        return x
    z = model.hold(ValueSet.of(images), target)
    listed = np.full(values[-1] - values[0] + 1, images[0])
    listed[values - values[0]] = images
    post_constant_element(model, listed, x, z, int(values[0]))
    return z
