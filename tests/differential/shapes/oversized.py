"""Constraints that outgrow a machine word: by their arity, their constants, or by the declared bounds of a product."""

from tests.differential.families import counting, packing, predicates, sums
from tests.differential.families.tables import STAR, table
from tests.differential.problems import Objective, intension, linear
from tests.differential.scales import LARGE_FACTORS, Scale, start_across_edge
from tests.differential.shapes.aims import with_any_aim
from tests.differential.terms import LARGEST, Condition, Rejected, op, value


def long_tables(d):
    r = d.random
    arity, span = r.choice((63, 64, 64, 65, 70, 128, 130)), r.choice((2, 2, 3, 5))
    low = r.choice((0, 0, 0, start_across_edge(r, span)))
    count = arity + r.randint(0, 6)
    free = r.choice((count, count, 3, 10))  # with few, the table is small enough to be tabulated
    pool = [d.between(low, low + span - 1 if i < free else low) for i in range(count)]
    d.pools = [pool, pool, d.flags]
    best = {x: r.choice(x.runs[0]) for x in pool}

    def long_table(d):
        """Its rows are near the planted solution or the unconstrained optimum, where they matter."""
        scope, stars, changes = r.sample(pool, arity), r.choice((0, 0, 0.05, 0.9)), r.choice((0.01, 0.05, 0.3))
        centres = r.choices(([*map(value, scope)], [best[x] for x in scope]), k=r.choice((1, 5, 30, 70)))

        def entry(x, centre):
            return STAR if r.random() < stars else r.randint(*x.runs[0]) if r.random() < changes else centre

        return table([scope], [tuple(map(entry, scope, centre)) for centre in centres], r.random() < 0.5)

    def objective(d):
        items = [op("sub", x, low) if low else x for x in pool]
        return Objective(False, "sum", items, [r.randint(1, 9) * (1 if best[x] == low else -1) for x in pool])

    others = r.sample((sums.capacity, counting.count, predicates.predicate), r.randint(0, 2))
    return with_any_aim(d, d.attempts([long_table] * r.randint(1, 3) + others), objective)


def large_constants(d):
    """Small domains under constants and coefficients whose sums may pass 64 bits."""
    r = d.random
    d.scale = Scale((1, 2**37, 2**60, 2**61, LARGEST), (3, 13), 4, suits_cp_sat=False, may_overflow=r.random() < 0.6)
    kinds = (predicates.disjunction, predicates.definition, sums.weighted_sum, packing.cumulative, packing.bin_packing)
    return with_any_aim(d, d.attempts(r.choices(kinds, k=r.randint(1, 3))))


def products(d):
    """The declared bounds pass 64 bits, though the constraints keep the values small."""
    r = d.random
    d.scale = Scale(LARGE_FACTORS, (3, 66), suits_cp_sat=False, may_overflow=True)
    most = r.choice((10**7, 2**31, 2**32, 2**40, LARGEST))
    least = r.choice((1, 1, 1, 2, 0, -3, -most))
    scope = [d.between(least, most, r.randint(max(least, -3), 5) or 1) for _ in range(r.randint(2, 4))]
    exponent = d.between(r.choice((-2, 0, 1, 2)), r.choice((20, 64, 100)), r.randint(2, 4))
    base = d.between(r.choice((-9, 0, 2)), r.choice((9, 100)), r.randint(2, 5))

    def large_term():
        a, b, c = d.some(3, 3, scope)
        forms = [op("mul", a, b, c), op("mul", op("mul", a, b), c), op("mul", op("sqr", a), b), op("mul", a, b)]
        forms += [op("pow", a, r.randint(2, 5)), op("pow", r.choice((a, base, base, 2, -2, 3)), exponent)]
        return r.choice(forms)

    def kept_small(d):
        term = r.choice((large_term(), large_term(), op("add", large_term(), large_term()), op("abs", large_term())))
        if abs(value(term)) > 5000:
            raise Rejected
        limit = value(term) + r.randint(0, 20)
        forms = [
            intension(op("eq", term, value(term))),
            intension(op("le", term, limit)),
            intension(op("eq", d.define(d.around(value(term))), term)),
            linear([term, r.choice(scope)], [1, 1], Condition("le", limit + 5)),
        ]
        return r.choice(forms)

    def objective(d):
        items = r.choice(([large_term()], d.some(2, 3, scope), [*d.defined, exponent]))
        return Objective(r.random() < 0.5, r.choice(("sum", "sum", "product")), items, [1] * len(items))

    total = linear(scope, [1] * len(scope), Condition("le", sum(map(value, scope)) + r.randint(0, 9)))
    constraints = d.attempts([kept_small] * r.randint(1, 3)) + [total] * (r.random() < 0.4)
    return with_any_aim(d, constraints, objective, weights=(5, 2, 3))
