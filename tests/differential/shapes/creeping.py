"""Instances on which plain propagation moves the bounds of wide domains a few units at a time."""

from itertools import pairwise

from tests.differential.families.packing import apart
from tests.differential.markup import element
from tests.differential.problems import Objective, Problem, constraint, intension, is_met, linear
from tests.differential.scales import Scale, start_across_edge
from tests.differential.shapes.aims import with_any_aim
from tests.differential.shapes.structured import schedule, schedule_objective
from tests.differential.terms import Condition, op, passes, value, weighted

WIDTHS = (300, 5000, 10**5, 10**6, 10**9, 2**33, 2**40, 2**50, 2**60)


def _wide_variables(d, count, widths, may_be_far):
    """Their planted values are close together, so that small constants relate them."""
    r = d.random
    width = r.choice(widths)
    low = r.choice((0, 0, -width // 2, start_across_edge(r, width + 1) if may_be_far else 1))
    centre = low + r.choice((20, width - 20, r.randint(20, width - 20)))
    return [d.between(low, low + width, centre + r.randint(-20, 20)) for _ in range(count)]


def _guarded(d, predicate):
    """The guard is off in the planted solution if the predicate fails there. Objectives reward turning it on."""
    r = d.random
    guard = d.define(d.between(0, 1, value(predicate) and r.randint(0, 1)))
    forms = [
        op("imp", guard, predicate),
        op("or", op("eq", guard, 0), predicate),
        op("imp", op("eq", guard, 1), predicate),
    ]
    return intension(r.choice(forms + [op("eq", guard, predicate)] * (guard.planted == value(predicate))))


def _aimed(d, scope, constraints):
    r = d.random

    def objective(d):
        if r.random() < 0.1:
            return Objective(r.random() < 0.5, "nValues", scope, [1] * len(scope))
        items = d.defined + r.sample(scope, r.randint(0 if d.defined else 1, 2))
        return Objective(True, "sum", items, [r.randint(1, 9) if x in d.defined else r.choice((1, -1)) for x in items])

    return with_any_aim(d, [c for c in constraints if d.admits(c)], objective, weights=(6, 1, 3))


def _difference(d, a, gap, b):
    """a + gap ≤ b, as a predicate."""
    forms = [op("le", op("add", a, gap), b), op("ge", op("sub", b, a), gap), op("lt", op("add", a, gap - 1), b)]
    return d.random.choice(forms)


def _arc(d, a, gap, b, scope):
    """A constraint that implies a + gap ≤ b."""
    r = d.random
    length = d.between(gap, gap + r.randint(0, 9), gap)
    forms = [
        intension(_difference(d, a, gap, b)),
        intension(_difference(d, a, gap, b)),
        linear([a, b], [1, -1], Condition("le", -gap)),
        linear([a, b], [-3, 3], Condition("ge", 3 * gap - r.randint(0, 2))),
        constraint(element("ordered", list=[a, b], lengths=gap, operator="le"), op("le", op("add", a, gap), b)),
        intension(op(r.choice(("le", "eq")), op("add", a, length), b)),
        intension(op("le", op("add", op("max", a, r.choice(scope)), gap), b)),
    ]
    return r.choice([form for form in forms if all(map(is_met, form.meaning))] or forms)


def cycles(d):
    """Cycles of differences whose gaps add up to about 0. One that adds up to more has no solution unless guarded."""
    r = d.random
    d.scale = Scale(suits_cp_sat=False)
    scope, constraints = _wide_variables(d, r.randint(3, 12), WIDTHS, True), []
    guarded_share, is_feasible = r.choice((0, 0.3, 1)), r.random() < 0.8
    for _ in range(r.randint(1, 5)):
        nodes = r.sample(scope, r.randint(2, len(scope)))
        excess = r.choice((-2, -1, 0, 0, 1, 1, 1, 2))
        for a, b in pairwise([*nodes, nodes[0]]):
            gap = b.planted - a.planted + excess
            if r.random() < guarded_share or (excess > 0 and is_feasible):
                other = op("le", op("add", b, a.planted - b.planted - r.randint(0, 1)), a)
                predicate = _difference(d, a, gap, b)
                constraints.append(
                    _guarded(d, predicate) if r.random() < 0.7 else intension(op("or", predicate, other))
                )
            else:
                constraints.append(_arc(d, a, gap, b, scope))
            excess = 0
    if r.random() < 0.3:
        pair = sorted(r.sample(scope, 2), key=value)
        constraints.append(apart([[x] for x in pair], [[pair[1].planted - pair[0].planted], [r.randint(1, 9)]]))
    return _aimed(d, scope, constraints)


def _row(d, terms, factors, name, excess=0):
    """The terms, factors and condition of a row that the planted solution meets exactly, or misses by `excess`."""
    return terms, factors, Condition(name, value(weighted(terms, factors)) + (-excess if name == "le" else excess))


def _opposite_rows(d, scope):
    """Parallel or nearly so, with a thin strip or nothing between them."""
    r, terms = d.random, d.some(2, 4, scope)
    most = r.choice((1, 5, 1000))
    factors = [r.choice((1, -1)) * r.randint(max(most - 9, 1), most) for _ in terms]
    multiple = r.choice((1, -1, 2, -3))
    others = [multiple * factor for factor in factors]
    others[0] += r.choice((0, 0, 1, -1))
    second = _row(d, terms, others, "ge" if multiple > 0 else "le", r.randint(-2, 2))
    return [_row(d, terms, factors, r.choice(("le", "le", "eq"))), second]


def _ring_of_rows(d, scope):
    """Each alone is harmless, but their variables cancel when all are added up."""
    r, nodes = d.random, d.some(3, 5, scope)
    scaled = [(x, r.randint(1, 4)) for x in nodes]
    links = [([a, b, r.choice(d.small)], [m, -n, r.randint(0, 2)]) for (a, m), (b, n) in pairwise([*scaled, scaled[0]])]
    return [_row(d, *link, r.choice(("le", "le", "eq")), 0 if i else r.randint(-1, 3)) for i, link in enumerate(links)]


def _congruences(d, scope):
    """Two equations that give one variable a remainder, not always the same."""
    r, (x, *others) = d.random, d.some(3, 4, scope)
    modulus = r.choice((2, 2, 3, 6, 10))
    first = _row(d, [x, others[0]], [1, -modulus], "eq")
    factors = [r.choice((1, 1, modulus)), *(-modulus * r.randint(1, 3) for _ in others[1:])]
    return [first, _row(d, [x, *others[1:]], factors, "eq", r.choice((0, 1, 1, modulus)))]


def rows(d):
    """Sums and equations that contradict each other, or nearly do."""
    r = d.random
    d.scale = Scale(suits_cp_sat=False)
    scope, constraints = _wide_variables(d, r.randint(3, 8), WIDTHS[:-1], False), []
    is_feasible = r.random() < 0.7
    for make in r.choices((_opposite_rows, _opposite_rows, _ring_of_rows, _congruences), k=r.randint(1, 3)):
        for terms, factors, condition in make(d, scope):
            predicate = passes(weighted(terms, factors), condition)
            if r.random() < 0.15 or (is_feasible and not value(predicate)):
                constraints.append(_guarded(d, predicate))
            else:
                constraints.append(r.choice((linear(terms, factors, condition), intension(predicate))))
    return _aimed(d, scope, constraints)


def wide_shop(d):
    """Short tasks of variable lengths on a long horizon, with deadlines that tie them to each other."""
    r = d.random
    d.scale = Scale(suits_cp_sat=False)
    constraints, ends = schedule(d, r.choice((1, 1, 40, 2**31)), True, r.choice(WIDTHS[1:-1]))
    is_feasible = r.random() < 0.7
    for _ in range(r.randint(1, 5)):
        lag = op("sub", r.choice(ends), r.choice(ends).operands[0])
        constraints.append(intension(op("le", lag, value(lag) if is_feasible else r.randint(-3, 12))))
    return Problem(constraints, schedule_objective(d, ends) if r.random() < 0.7 else None)
