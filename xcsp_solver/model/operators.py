"""One function per operator that is not linear. Each returns a variable equal to the call, and may use the target."""

from collections.abc import Callable

from xcsp_parser.terms import Call, Term, Variable
from xcsp_solver.engine.atoms import BEYOND, GE, negate
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import post_element, union_of
from xcsp_solver.model.evaluation import require_room
from xcsp_solver.model.extrema import extremum_range, post_extremum
from xcsp_solver.model.linear import bounds_of, filters_values, post_at_most, post_equal, variable_of_form
from xcsp_solver.model.literals import atom_of
from xcsp_solver.model.orders import is_known_at_most
from xcsp_solver.model.relations import comparison_literal
from xcsp_solver.model.tables import post_table
from xcsp_solver.model.tabulation import function_table
from xcsp_solver.model.terms import Form, call, combine, scaled
from xcsp_solver.propagators.arithmetic.distance import Distance
from xcsp_solver.propagators.arithmetic.product import Product

MAX_FUNCTION_ROWS = 4096
MAX_FUNCTION_ROWS_WHEN_LEARNING = 1024
MAX_PRODUCT_ROWS = 64  # bounds serve a product well, unless it is tiny
MAX_EXPONENT = 62


def hold(model: Model, possible: ValueSet, target: int | None) -> int:
    if target is None:
        return model.net.new_variable(possible)
    model.net.restrict(target, possible)
    return target


def _magnitude(domain: ValueSet) -> int:
    return max(-domain.low, domain.high)


def _tabulate(model: Model, operator: str, x: int, y: int, target: int | None, most: int = 0) -> int | None:
    most = most or (MAX_FUNCTION_ROWS_WHEN_LEARNING if model.learning else MAX_FUNCTION_ROWS)
    if model.domain(x).size * model.domain(y).size > most:
        return None
    table = function_table(model, operator, (x, y))
    z = hold(model, ValueSet.of(table.rows[:, 2]), target)
    post_table(model, (x, y, z), table)
    return z


def _distance(model: Model, term: Call, target: int | None) -> int:
    forms = [model.form(operand) for operand in term.operands]
    gap = combine(zip((1, -1), forms, strict=False))
    low, high = bounds_of(model, gap)
    for signed in (gap, scaled(gap, -1)):
        if is_known_at_most(model, scaled(signed, -1)):
            z = hold(model, ValueSet.between(0, bounds_of(model, signed)[1]), target)
            post_equal(model, combine(((1, signed), (-1, Form({z: 1}, 0)))), model.true)
            return z
    z = hold(model, ValueSet.between(0, max(-low, high)), target)
    scope = [*gap.weights, z]
    by_values = sorted(gap.weights.values()) == [-1, 1] and not gap.constant and z not in gap.weights
    by_values = by_values and filters_values(model, scope)
    if by_values:
        model.post_fields(Distance, x=scope[0], y=scope[1], z=z)
    if model.learning or not by_values:
        above = comparison_literal(model, "ge", gap)
        for sign, side in ((1, above), (-1, negate(above))):
            excess = combine(((sign, gap), (-1, Form({z: 1}, 0))))
            post_at_most(model, excess, model.true)
            post_at_most(model, scaled(excess, -1), side)
    return z


def _product(model: Model, term: Call, target: int | None) -> int:
    x, y = model.variables(term.operands)
    if x == y and model.domain(x).low < 0:
        x = y = model.variable(call("abs", Variable(x)))
    first, second = model.domain(x), model.domain(y)
    require_room((_magnitude(first) + 1) * (_magnitude(second) + 1))
    for switch, other in ((x, y), (y, x)):
        if (model.domain(switch).low, model.domain(switch).high) == (0, 1):
            return _choice(model, call("if", Variable(switch), Variable(other), 0), target)
    if (z := _tabulate(model, "mul", x, y, target, MAX_PRODUCT_ROWS)) is not None:
        return z
    corners = [a * b for a in (first.low, first.high) for b in (second.low, second.high)]
    z = hold(model, ValueSet.between(min(corners), max(corners)), None if target in (x, y) else target)
    model.post_fields(Product, x=x, y=y, z=z, natural=min(first.low, second.low) >= 0, cap=BEYOND)
    return z


def _square(model: Model, term: Call, target: int | None) -> int:
    return _product(model, Call("mul", term.operands * 2), target)


def _division(model: Model, term: Call, target: int | None) -> int:
    x, y = model.variables(term.operands)
    model.net.restrict(y, model.domain(y) - ValueSet.between(0, 0))
    if (z := _tabulate(model, term.operator, x, y, target)) is not None:
        return z
    if ("division", x, y) not in model.shared:
        model.shared["division", x, y] = _divide(model, x, y)
    return model.shared["division", x, y][term.operator == "mod"]


def _divide(model: Model, x: int, y: int) -> tuple[int, int]:
    """The quotient and the remainder."""
    dividend, divisor = model.domain(x), model.domain(y)
    divisors = [divisor.low, divisor.high, *(unit for unit in (-1, 1) if divisor.low < unit < divisor.high)]
    quotients = [abs(a) // abs(b) * (1 if a * b > 0 else -1) for a in (dividend.low, dividend.high) for b in divisors]
    most = _magnitude(divisor) - 1
    quotient = model.net.new_variable(ValueSet.between(min(quotients), max(quotients)))
    remainder = model.net.new_variable(
        ValueSet.between(max(-most, min(dividend.low, 0)), min(most, max(dividend.high, 0)))
    )
    q, r = Variable(quotient), Variable(remainder)
    multiple = model.form(call("mul", q, Variable(y)))
    post_equal(model, combine(((1, multiple), (1, model.form(r)), (-1, model.form(Variable(x))))), model.true)
    if divisor.size > 1:
        size = model.form(call("abs", Variable(y)))
        for sign in (1, -1):
            post_at_most(model, combine(((sign, model.form(r)), (-1, scaled(size, 1, -1)))), model.true)
    if dividend.low < 0 < dividend.high:
        natural = atom_of(model, x, GE, 0)
        post_at_most(model, scaled(model.form(r), -1), natural)
        post_at_most(model, model.form(r), negate(natural))
    return quotient, remainder


def _constant_power(model: Model, base: Variable, exponent: int) -> Term:
    if exponent < 0:
        sign = base if exponent % 2 else 1
        return call("if", call("eq", call("abs", base), 1), sign, 0)
    if exponent < 2:
        return base if exponent else 1
    half = Variable(model.variable(_constant_power(model, base, exponent // 2)))
    return call("mul", call("sqr", half), base) if exponent % 2 else call("sqr", half)


def _power(model: Model, term: Call, target: int | None) -> int:
    x, y = model.variables(term.operands)
    if (z := _tabulate(model, "pow", x, y, target)) is not None:
        return z
    base, exponent = Variable(x), Variable(y)
    model.require(call("or", call("ne", base, 0), call("ge", exponent, 0)))
    # Where only the parity of the exponent matters, it is brought near 0.
    parity = call("mod", exponent, 2)
    if model.domain(y).low < -2:
        exponent = Variable(model.variable(call("max", exponent, call("sub", -2, call("min", parity, 0)))))
    if _magnitude(model.domain(x)) < 2 and model.domain(y).high > 2:
        exponent = Variable(model.variable(call("min", exponent, call("sub", 2, call("max", parity, 0)))))
    exponents = model.domain(exponent.number)
    require_room(2 ** min(exponents.high, MAX_EXPONENT))
    powers = model.variables(_constant_power(model, base, k) for k in range(exponents.low, exponents.high + 1))
    z = hold(model, union_of(model, powers), target)
    post_element(model, powers, exponent.number, z, exponents.low)
    return z


def _extremum(model: Model, term: Call, target: int | None) -> int:
    variables, greatest = model.variables(term.operands), term.operator == "max"
    z = hold(model, extremum_range(model, greatest, variables), target)
    post_extremum(model, greatest, variables, z)
    return z


def _choice(model: Model, term: Call, target: int | None) -> int:
    test, options = model.indicator(term.operands[0]), [model.form(operand) for operand in term.operands[:0:-1]]
    if not any(option.weights for option in options):
        otherwise, then = (option.constant for option in options)
        return variable_of_form(model, scaled(model.form(Variable(test)), then - otherwise, otherwise))
    variables = [variable_of_form(model, option) for option in options]
    z = hold(model, union_of(model, variables), target)
    post_element(model, variables, test, z)
    return z


OPERATORS: dict[str, Callable[[Model, Call, int | None], int]] = {
    "abs": _distance,
    "dist": _distance,
    "mul": _product,
    "sqr": _square,
    "div": _division,
    "mod": _division,
    "pow": _power,
    "min": _extremum,
    "max": _extremum,
    "if": _choice,
}
