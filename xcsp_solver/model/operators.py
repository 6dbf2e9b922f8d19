"""One function per operator that is not linear. Each returns a variable equal to the call, and may use the target."""

from collections.abc import Callable

from xcsp_parser.terms import Call, Variable
from xcsp_solver.engine.atoms import GE, negate
from xcsp_solver.engine.network import TooLarge
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import post_element, union_of
from xcsp_solver.model.extrema import extremum_range, post_extremum
from xcsp_solver.model.linear import bounds_of, filters_values, is_small, post_at_most, post_equal, variable_of_form
from xcsp_solver.model.literals import atom_of
from xcsp_solver.model.orders import is_known_at_most
from xcsp_solver.model.powers import power_of
from xcsp_solver.model.products import post_product, product_range
from xcsp_solver.model.relations import comparison_literal
from xcsp_solver.model.tables import post_table
from xcsp_solver.model.tabulation import function_table
from xcsp_solver.model.terms import Form, call, combine, scaled
from xcsp_solver.propagators.arithmetic.distance import Distance

MAX_FUNCTION_ROWS = 4096
MAX_FUNCTION_ROWS_WHEN_LEARNING = 1024
MAX_PRODUCT_ROWS = 64  # bounds serve a product well, unless it is tiny


def _tabulate(model: Model, operator: str, x: int, y: int, target: int | None, most: int = 0) -> int | None:
    most = most or (MAX_FUNCTION_ROWS_WHEN_LEARNING if model.learning else MAX_FUNCTION_ROWS)
    if model.domain(x).size * model.domain(y).size > most:
        return None
    table = function_table(model, operator, (x, y))
    if table is None:
        return None
    z = model.hold(ValueSet.of(table.rows[:, 2]), target)
    post_table(model, (x, y, z), table)
    return z


def _distance(model: Model, term: Call, target: int | None) -> int:
    forms = [model.form(operand) for operand in term.operands]
    gap = combine(zip((1, -1), forms, strict=False))
    low, high = bounds_of(model, gap)
    for signed in (gap, scaled(gap, -1)):
        if is_known_at_most(model, scaled(signed, -1)):
            z = model.hold(ValueSet.between(0, bounds_of(model, signed)[1]), target)
            post_equal(model, combine(((1, signed), (-1, Form({z: 1}, 0)))), model.true)
            return z
    z = model.hold(ValueSet.between(0, max(-low, high)), target)
    scope = [*gap.weights, z]
    by_values = sorted(gap.weights.values()) == [-1, 1] and not gap.constant and z not in gap.weights
    by_values = by_values and is_small(model, gap) and filters_values(model, scope)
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
    for switch, other in ((x, y), (y, x)):
        if (model.domain(switch).low, model.domain(switch).high) == (0, 1):
            return _choice(model, call("if", Variable(switch), Variable(other), 0), target)
    if (z := _tabulate(model, "mul", x, y, target, MAX_PRODUCT_ROWS)) is not None:
        return z
    z = model.hold(ValueSet.between(*product_range(model, x, y)), None if target in (x, y) else target)
    post_product(model, x, y, z)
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
    most = divisor.magnitude - 1
    quotient = model.net.new_variable(ValueSet.between(min(quotients), max(quotients)))
    remainder = model.net.new_variable(
        ValueSet.between(max(-most, min(dividend.low, 0)), min(most, max(dividend.high, 0)))
    )
    q, r = Variable(quotient), Variable(remainder)
    try:
        multiple = model.form(call("mul", q, Variable(y)))
    except TooLarge:  # by its bounds only: it lies between 0 and the dividend
        product = model.net.new_variable(ValueSet.between(min(dividend.low, 0), max(dividend.high, 0)))
        post_product(model, quotient, y, product)
        multiple = Form({product: 1}, 0)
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


def _multiply(model: Model, x: int, y: int) -> int:
    return model.variable(call("sqr", Variable(x)) if x == y else call("mul", Variable(x), Variable(y)))


def _power(model: Model, term: Call, target: int | None) -> int:
    x, y = model.variables(term.operands)
    z = _tabulate(model, "pow", x, y, target)
    return power_of(model, x, y, target, _multiply) if z is None else z


def _extremum(model: Model, term: Call, target: int | None) -> int:
    variables, greatest = model.variables(term.operands), term.operator == "max"
    z = model.hold(extremum_range(model, greatest, variables), target)
    post_extremum(model, greatest, variables, z)
    return z


def _choice(model: Model, term: Call, target: int | None) -> int:
    test, options = model.indicator(term.operands[0]), [model.form(operand) for operand in term.operands[:0:-1]]
    if not any(option.weights for option in options):
        otherwise, then = (option.constant for option in options)
        return variable_of_form(model, scaled(model.form(Variable(test)), then - otherwise, otherwise))
    variables = [variable_of_form(model, option) for option in options]
    z = model.hold(union_of(model, variables), target)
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
