from itertools import combinations

from tests.differential.families.registry import kind
from tests.differential.intervals import bounds
from tests.differential.markup import element, text, tuples
from tests.differential.problems import Relation, constraint
from tests.differential.terms import Condition, Rejected, op, passes, value, weighted


def apart(origins, sizes, zero_ignored=True):
    """A `noOverlap` on boxes, each of which has an origin and a size on every axis."""
    tests = []
    for one, other in combinations(zip(origins, sizes, strict=True), 2):
        ways = [
            op("le", op("add", start, size), later)
            for first, second in ((one, other), (other, one))
            for start, size, later in zip(*first, second[0], strict=True)
        ]
        tests.append(op("or", *ways, *(op("eq", size, 0) for size in (*one[1], *other[1]) if zero_ignored)))
    if not tests:
        raise Rejected
    write, attribute = tuples if len(origins[0]) > 1 else text, f' zeroIgnored="{str(zero_ignored).lower()}"'
    return constraint(element("noOverlap", attribute, origins=write(origins), lengths=write(sizes)), *tests)


def _peak(starts, lengths, heights):
    tasks = [*zip(starts, lengths, heights, strict=True)]
    return max(sum(height for start, length, height in tasks if 0 <= time - start < length) for time in starts)


def resource(starts, lengths, heights, limit):
    count, ends = len(starts), [op("add", *task) for task in zip(starts, lengths, strict=True)]

    def accepts(values):
        return _peak(*(values[k * count : (k + 1) * count] for k in range(3))) <= values[-1]

    def post(t):
        origin = bounds(op("min", *starts))[0]
        spans = [
            t.model.new_interval_var(t.exact(start, origin), t.exact(length), t.exact(end, origin), "")
            for start, length, end in zip(starts, lengths, ends, strict=True)
        ]
        t.require(op("ge", limit, 0))
        t.model.add_cumulative(spans, [*map(t.exact, heights)], t.exact(limit))

    xml = element("cumulative", origins=starts, lengths=lengths, heights=heights, condition=Condition("le", limit))
    # The ends and the load are among the terms, since they count as sums that could overflow.
    return constraint(xml, Relation((*starts, *lengths, *heights, *ends, op("add", *heights), limit), accepts, post))


@kind()
def no_overlap(d):
    r = d.random
    pools = r.choices(d.pools[:-1], k=r.choice((1, 1, 2)))
    drawn = [[r.choice(pool) for pool in pools] for _ in range(d.size(3, 10))]
    origins, may_vary = [*{tuple(map(value, origin)): origin for origin in drawn}.values()], r.random() < 0.4

    def room(x, axis):
        return min((gap for origin in origins if (gap := origin[axis].planted - x.planted) > 0), default=3)

    sizes = [[d.length(room(x, axis), may_vary) for axis, x in enumerate(origin)] for origin in origins]
    return apart(origins, sizes, r.random() < 0.7)


@kind()
def cumulative(d):
    r = d.random
    starts = d.some(3, 10, r.choice(d.pools[:-1]))
    horizon = max(map(value, starts)) - min(map(value, starts))
    may_vary, tallest = r.random() < 0.4, r.choice((1, 4, 10, 5000, abs(d.factors(1)[0])))
    lengths = [d.length(horizon // r.randint(1, 4) + 1, may_vary) for _ in starts]
    heights = [d.length(tallest, may_vary) for _ in starts]
    peak = _peak(*([*map(value, column)] for column in (starts, lengths, heights)))
    return resource(starts, lengths, heights, d.condition(peak, tallest, "le").operand)


@kind(is_rare=True)
def bin_packing(d):
    r = d.random
    bins = min(r.choice((3, 6, 14, 70)), d.scale.longest)
    items = [d.index(r.randrange(bins), bins) for _ in range(d.size(4, 12))]
    sizes = [r.randint(1, r.choice((5, 40, 9000, abs(factor)))) for factor in d.factors(len(items))]
    loads = [weighted([op("eq", x, b) for x in items], sizes) for b in range(bins)]
    if r.random() < 0.5:
        name, comparison, given = "limits", "le", [value(load) + r.randint(0, max(sizes) // 2) for load in loads]
    else:
        name, comparison, given = "loads", "eq", [d.around(value(load), max(sizes)) for load in loads]
        d.defined += given[:6]
    tests = [passes(x, Condition("in", range(bins))) for x in items]
    tests += [op(comparison, *pair) for pair in zip(loads, given, strict=True)]
    return constraint(element("binPacking", list=items, sizes=sizes, **{name: given}), *tests)
