"""Bounds on the value of a term, in exact integers."""

from functools import reduce
from math import prod

from tests.differential.terms import LARGEST_EXPONENT, Op, Rejected, Var, quotient


def magnitude(interval):
    return max(-interval[0], interval[1])


def _hull(numbers):
    return min(numbers), max(numbers)


def _minus(a, b):
    return a[0] - b[1], a[1] - b[0]


def _absolute(a):
    return max(a[0], -a[1], 0), magnitude(a)


def _times(a, b):
    return _hull([v * w for v in a for w in b])


def _quotient(a, b):
    divisors = [w for w in (*b, -1, 1) if w and b[0] <= w <= b[1]]
    return _hull([quotient(v, w) for v in a for w in divisors] or [0])


def _remainder(a, b):
    most = max(magnitude(b) - 1, 0)
    return max(min(a[0], 0), -most), min(max(a[1], 0), most)


def _power(base, exponent):
    if magnitude(exponent) > LARGEST_EXPONENT:
        raise Rejected
    most = max(magnitude(base), 1) ** max(exponent[1], 0)
    least = base[0] ** exponent[0] if exponent[0] >= 0 else 0
    return least if base[0] >= 0 else -most, most


def _truth(a):
    return int(a[0] > 0 or a[1] < 0), int(a != (0, 0))


def _not(a):
    return _minus((1, 1), _truth(a))


def _least(*intervals):
    return tuple(map(min, zip(*intervals, strict=True)))


def _greatest(*intervals):
    return tuple(map(max, zip(*intervals, strict=True)))


def _union(*intervals):
    return _least(*intervals)[0], _greatest(*intervals)[1]


RULES = {
    "add": lambda *a: tuple(map(sum, zip(*a, strict=True))),
    "sub": _minus,
    "neg": lambda a: (-a[1], -a[0]),
    "abs": _absolute,
    "dist": lambda a, b: _absolute(_minus(a, b)),
    "mul": lambda *a: reduce(_times, a),
    "sqr": lambda a: _times(_absolute(a), _absolute(a)),
    "div": _quotient,
    "mod": _remainder,
    "pow": _power,
    "min": _least,
    "max": _greatest,
    "if": lambda test, a, b: _union(a, b),
    "pick": lambda index, *items: _union(*items),
    "lt": lambda a, b: (int(a[1] < b[0]), int(a[0] < b[1])),
    "le": lambda a, b: (int(a[1] <= b[0]), int(a[0] <= b[1])),
    "gt": lambda a, b: RULES["lt"](b, a),
    "ge": lambda a, b: RULES["le"](b, a),
    "ne": lambda a, b: _truth(_minus(a, b)),
    "eq": lambda a, b: _not(_minus(a, b)),
    "not": _not,
    "and": lambda *a: _least(*map(_truth, a)),
    "or": lambda *a: _greatest(*map(_truth, a)),
    "imp": lambda a, b: _greatest(_not(a), _truth(b)),
}


def bounds(term, known=None):
    """`known` gives bounds to use for variables in place of the declared ones, and remembers those of subterms."""
    known = {} if known is None else known
    if isinstance(term, Var):
        return known.get(term) or (term.runs[0][0], term.runs[-1][1])
    if not isinstance(term, Op):
        return term, term
    if (found := known.get(term)) is None:
        operands = [bounds(operand, known) for operand in term.operands]
        found = known[term] = RULES[term.name](*operands) if term.name in RULES else (0, 1)
    return found


def extent(terms):
    """The greatest magnitude of a subterm, a partial sum or a partial product; and the greatest width of a subterm."""
    known, sizes = {}, [0]
    intervals = [bounds(term, known) for term in terms]
    for term in [*known]:
        operands = [bounds(operand, known) for operand in term.operands]
        intervals += [known[term], *operands]
        if term.name == "add":
            sizes += [sum(max(high, 0) for _, high in operands), sum(max(-low, 0) for low, _ in operands)]
        elif term.name == "mul":
            sizes.append(prod(max(magnitude(operand), 1) for operand in operands))
    return max(*sizes, 0, *map(magnitude, intervals)), max((high - low for low, high in intervals), default=0)
