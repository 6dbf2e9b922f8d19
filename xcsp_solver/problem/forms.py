"""Linear forms over variables."""

from collections.abc import Iterable
from math import gcd
from typing import Any, NamedTuple

from xcsp_solver.problem.value_set import ValueSet


class Form(NamedTuple):
    """Σ weights[x] * x + constant. No weight is 0."""

    weights: dict[int, int]
    constant: int

    def key(self) -> tuple[Any, ...]:
        return (self.constant, *sorted(self.weights.items()))


def combine(parts: Iterable[tuple[int, Form]]) -> Form:
    """Σ factor * form."""
    weights: dict[int, int] = {}
    constant = 0
    for factor, form in parts:
        constant += factor * form.constant
        for x, weight in form.weights.items():
            weights[x] = weights.get(x, 0) + factor * weight
    return Form(weights if all(weights.values()) else {x: a for x, a in weights.items() if a}, constant)


def scaled(form: Form, factor: int, offset: int = 0) -> Form:
    """factor * form + offset."""
    weights = {x: factor * weight for x, weight in form.weights.items()} if factor else {}
    return Form(weights, factor * form.constant + offset)


def solved_for(form: Form, x: int) -> Form:
    """What x equals when the form is 0. Its weight must be 1 or -1."""
    return combine(((-form.weights[x], form), (1, Form({x: 1}, 0))))


def reduced(form: Form, rounding: bool) -> Form | None:
    """The form divided by the greatest common divisor of its weights.

    If that does not divide the constant: with `rounding`, the form that says the same when ≤ 0; without it, None.
    """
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


def bounds_of(domains: list[ValueSet], form: Form) -> tuple[int, int]:
    low = high = form.constant
    for x, weight in form.weights.items():
        first, last = weight * domains[x].low, weight * domains[x].high
        if weight < 0:
            first, last = last, first
        low, high = low + first, high + last
    return low, high


def magnitude_of(domains: list[ValueSet], form: Form) -> int:
    """A bound on the magnitude of any sum of some terms of a form."""
    return abs(form.constant) + sum(abs(a) * max(domains[x].magnitude, 1) for x, a in form.weights.items())
