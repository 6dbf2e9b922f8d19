"""Constraints of any kind, over domains of various sizes and places."""

from tests.differential.families import KINDS, RARE_KINDS, packing, predicates
from tests.differential.scales import EDGES, LARGE_FACTORS, SPANS, WIDEST, Scale, legal, near_edge, start_across_edge
from tests.differential.shapes.aims import with_any_aim

LOW_EDGES = [edge for edge in EDGES if edge < WIDEST]


def _mixture(d, pools, least, most):
    r = d.random
    d.pools = pools + [d.small, d.flags][: r.randint(1, 2)]
    kinds = r.sample(KINDS, r.randint(2, 8))
    chosen = [kind for kind in RARE_KINDS if r.random() < 0.1] + r.choices(kinds, k=r.randint(least, most))
    return with_any_aim(d, d.attempts(chosen))


def mixed(d):
    """Domains, tables and groups on either side of the sizes at which the solver changes algorithm."""
    r = d.random

    def pool(span):
        base = r.choice((0, 0, 0, 0, 0, 0, 1, 1000, -1000, near_edge(r, LOW_EDGES)))
        return d.pool(span, base - (span // 2 if r.random() < 0.3 else 0), r.randint(5, 16))

    return _mixture(d, [*map(pool, r.choices(SPANS, k=r.randint(1, 2)))], 5, 24)


def far(d):
    """Narrow domains far from 0, and large coefficients."""
    r = d.random
    d.scale = Scale(LARGE_FACTORS)
    spans = r.choices(SPANS[:7] * 2 + SPANS, k=r.randint(1, 2))
    return _mixture(d, [d.pool(span, start_across_edge(r, span), r.randint(5, 12)) for span in spans], 4, 16)


def _scattered_pool(d, count, most_values, wide_share):
    """Domains whose values lie on both sides of an edge, or at several."""
    r = d.random
    edges = r.choice((LOW_EDGES, EDGES, [r.choice(EDGES)]))
    marks = [r.randint(-1, 2), *(near_edge(r, edges) for _ in range(r.randint(2, 6)))]
    if r.random() < 0.5:
        marks = [*map(abs, marks)]

    def variable():
        values = r.choices(marks, k=r.choice((2, r.randint(2, most_values))))
        return d.between(min(values), max(values), values[0]) if r.random() < wide_share else d.among(values, values[0])

    return [variable() for _ in range(count)]


def straddling(d):
    """Two-valued, sparse and wide domains across the edges."""
    r = d.random
    d.scale = Scale(LARGE_FACTORS, (3, 66, 4100, 2**38), suits_cp_sat=False, may_overflow=r.random() < 0.15)
    return _mixture(d, [_scattered_pool(d, r.randint(5, 12), 8, r.choice((0, 0, 0.3, 1)))], 3, 12)


def astride(d):
    """Two or three close values on either side of one edge, and nothing else that is large."""
    r = d.random
    d.scale = Scale((1, 1, 3), (1, 3, 13), longest=r.choice((3, 8)))
    edge = near_edge(r, (2**31, 2**32, 2**37, 2**37, 2**38, r.choice(EDGES)))

    def variable():
        values = [edge - r.randint(3, 6), edge + r.randint(3, 6), edge + r.randint(-3, 3)][: r.choice((2, 2, 2, 3))]
        return d.among(values, legal(r.choice(values)))

    d.pools = [[variable() for _ in range(r.randint(1, 6))], d.small]
    kinds = [predicates.clauses, *r.sample(KINDS, 2)]
    return with_any_aim(d, d.attempts(r.choices(kinds, k=r.randint(2, 8))), weights=(4, 3, 3))


def tiny(d):
    """So few assignments that the truth is known whatever the values are."""
    r = d.random
    d.scale = Scale(LARGE_FACTORS, (1, 3), longest=3, suits_cp_sat=False, may_overflow=r.random() < 0.15)
    d.variables.clear()
    d.small, d.flags = d.pool(3, r.randint(-1, 1), 2), d.new_flags(2)
    is_narrow = r.random() < 0.25
    pool = d.pool(4, start_across_edge(r, 4), 4) if is_narrow else _scattered_pool(d, r.randint(3, 5), 4, 0)
    d.pools = [pool, pool, pool, d.small]
    return with_any_aim(d, d.attempts(r.choices([*KINDS, packing.bin_packing], k=r.randint(1, 4))), weights=(5, 3, 2))
