"""x to the power y, as a selection among the powers of x."""

from collections.abc import Callable

from xcsp_parser.terms import Call, Term, Variable
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import post_element, union_of
from xcsp_solver.model.terms import call

GREATEST_EXPONENT = 64  # any base but 0, 1 and -1 has passed 62 bits by then

Multiply = Callable[[Model, int, int], int]  # gives a variable for the product of two


def _constant_power(model: Model, x: int, exponent: int, multiply: Multiply, known: dict[int, int]) -> int:
    if exponent not in known:
        if exponent < 0:
            sign = Variable(x) if exponent % 2 else 1
            known[exponent] = model.variable(call("if", call("eq", call("abs", Variable(x)), 1), sign, 0))
        else:
            first = exponent - 1 if exponent % 2 else exponent // 2
            factors = (_constant_power(model, x, k, multiply, known) for k in (first, exponent - first))
            known[exponent] = multiply(model, *factors)
    return known[exponent]


def _small_exponent(model: Model, y: int, greatest: int) -> int:
    """Below -2 and above `greatest`, which is even, only the parity matters."""
    exponent, parity = Variable(y), call("mod", Variable(y), 2)
    if model.domain(y).low < -2:
        exponent = Variable(model.variable(call("max", exponent, call("sub", -2, call("min", parity, 0)))))
    if model.domain(y).high > greatest:
        exponent = Variable(model.variable(call("min", exponent, call("sub", greatest, call("max", parity, 0)))))
    return exponent.number


def has_power(base: Term, exponent: Term) -> Call:
    """0 has no negative power."""
    return call("or", call("ne", base, 0), call("ge", exponent, 0))


def power_of(model: Model, x: int, y: int, target: int | None, multiply: Multiply) -> int:
    model.require(has_power(Variable(x), Variable(y)))
    exponent = _small_exponent(model, y, 2 if model.domain(x).magnitude < 2 else GREATEST_EXPONENT)
    exponents, known = model.domain(exponent), {0: model.constant(1), 1: x}
    powers = [_constant_power(model, x, k, multiply, known) for k in range(exponents.low, exponents.high + 1)]
    z = model.hold(union_of(model, powers), target)
    post_element(model, powers, exponent, z, exponents.low)
    return z
