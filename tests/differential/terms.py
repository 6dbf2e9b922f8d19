"""Expressions, and their values in exact integers."""

import operator
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

LARGEST = 2**62 - 1  # that a file may hold
LARGEST_EXPONENT = 300


class Rejected(Exception):
    """The draw does not suit the planted solution, or the instance."""


class Undefined(Rejected):
    """A zero divisor or an index out of range: the assignment is no solution."""


@dataclass(frozen=True, eq=False)
class Var:
    name: str
    runs: tuple[tuple[int, int], ...]
    planted: int

    def __contains__(self, number):
        return any(low <= number <= high for low, high in self.runs)


class Op(NamedTuple):
    name: str
    operands: tuple


class Condition(NamedTuple):
    operator: str
    operand: object  # a term; for `in` and `notin`, a range or a frozenset


def op(name, *operands):
    return Op(name, operands)


def quotient(a, b):
    if not b:
        raise Undefined
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def power(base, exponent):
    if abs(exponent) > LARGEST_EXPONENT:
        raise Rejected
    return base**exponent if exponent >= 0 else quotient(1, base**-exponent)


def pick(index, *items):
    if not 0 <= index < len(items):
        raise Undefined
    return items[index]


COMPARISONS = {name: getattr(operator, name) for name in ("lt", "le", "ge", "gt", "eq", "ne")}
OPPOSITE = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}
FUNCTIONS = {
    **COMPARISONS,
    "add": lambda *a: sum(a),
    "sub": operator.sub,
    "neg": operator.neg,
    "abs": abs,
    "dist": lambda a, b: abs(a - b),
    "mul": lambda *a: prod(a),
    "sqr": lambda a: a * a,
    "div": quotient,
    "mod": lambda a, b: a - b * quotient(a, b),
    "pow": power,
    "min": lambda *a: min(a),
    "max": lambda *a: max(a),
    "if": lambda test, a, b: a if test else b,
    "not": operator.not_,
    "and": lambda *a: all(a),
    "or": lambda *a: any(a),
    "xor": lambda *a: sum(map(bool, a)) % 2,
    "iff": lambda *a: len({*map(bool, a)}) == 1,
    "imp": lambda a, b: not a or bool(b),
    "in": lambda a, *members: a in members,
    "notin": lambda a, *members: a not in members,
    "pick": pick,  # not XCSP3: the meaning of `element`
}


def value(term, assignment=None):
    """Without an assignment, in the planted solution."""
    if isinstance(term, Op):
        return int(FUNCTIONS[term.name](*[value(operand, assignment) for operand in term.operands]))
    if isinstance(term, Var):
        return term.planted if assignment is None else assignment[term]
    return term


def subterms(term):
    yield term
    for operand in term.operands if isinstance(term, Op) else ():
        yield from subterms(operand)


def variables_in(*terms):
    return [*dict.fromkeys(part for term in terms for part in subterms(term) if isinstance(part, Var))]


def substituted(term, arguments):
    if isinstance(term, Op):
        return Op(term.name, tuple(substituted(operand, arguments) for operand in term.operands))
    return arguments.get(term, term)


def passes(term, condition):
    name, operand = condition
    if isinstance(operand, range):
        inside = op("and", op("ge", term, operand.start), op("lt", term, operand.stop))
        return inside if name == "in" else op("not", inside)
    return op(name, term, *sorted(operand)) if isinstance(operand, frozenset) else op(name, term, operand)


def weighted(terms, factors, name="add"):
    return op(name, *(op("mul", *pair) for pair in zip(terms, factors, strict=True)))


def distinct_count(terms, excepted=()):
    is_new = (op("and", 1, *(op("ne", t, other) for other in (*terms[:i], *excepted))) for i, t in enumerate(terms))
    return op("add", *is_new)


def as_planted(predicate):
    """The predicate or its negation, whichever the planted solution passes."""
    return predicate if value(predicate) else op("not", predicate)
