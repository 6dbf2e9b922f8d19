"""Optimisation problems whose proof takes long enough for every search to join in."""

from itertools import accumulate, combinations

from tests.differential.families import comparisons, connections, counting, packing, predicates, sums
from tests.differential.markup import element
from tests.differential.problems import Objective, Problem, constraint, intension
from tests.differential.scales import SMALL_SPANS, Scale, start_across_edge
from tests.differential.shapes.aims import with_any_aim
from tests.differential.terms import op, value

DENSE_KINDS = (
    *[predicates.cover, sums.capacity] * 2,
    *(predicates.group, predicates.definition, predicates.parity),
    *(counting.count, comparisons.all_different, connections.list_element, packing.cumulative, packing.no_overlap),
)


def dense(d):
    """Many short constraints on small domains, and mostly a long sum to optimise."""
    r = d.random
    d.flags += d.new_flags(r.randint(8, 24))
    d.pools, d.slack = [d.pool(r.choice(SMALL_SPANS), 0, r.randint(10, 20)), d.flags], r.choice((0.3, 1.0))
    items, unit = d.pools[0] + d.flags, r.choice((1, 1, 1, 2**22, 2**28, 2**47))
    d.scale = Scale((1, 60, 60 * unit), suits_cp_sat=False)

    def objective(d):
        factors = [r.randint(1, unit * r.choice((1, 9, 1000))) for _ in items]
        return Objective(r.random() < 0.5, "sum", items, factors)

    constraints = d.attempts(r.choices(r.sample(DENSE_KINDS, 3), k=r.randint(6, 16)))
    return with_any_aim(d, constraints, objective, weights=(6, 0, 1))


def schedule(d, unit, may_vary, idle_time=0):
    """Constraints and the ends of tasks. The planted schedule runs one task at a time, far from a tight one."""
    r = d.random
    lengths = [d.length(unit * r.randint(1, 9), may_vary) for _ in range(r.randint(6, 10))]
    times = [0, *accumulate(map(value, lengths))]
    horizon = times[-1] + idle_time
    origin = r.choice((0, 0, start_across_edge(r, horizon + 20 * unit)))
    tasks = [(d.between(origin, origin + horizon, origin + t), n) for t, n in zip(times, lengths, strict=False)]
    constraints = []
    for _ in range(r.randint(2, 4)):
        starts, sizes = zip(*r.sample(tasks, r.randint(4, 6)), strict=True)
        if r.random() < 0.5:
            constraints.append(packing.apart([[x] for x in starts], [[size] for size in sizes]))
        else:
            constraints.append(
                packing.resource(starts, sizes, [d.length(4, may_vary) for _ in starts], r.randint(4, 6))
            )
    for first, (later, _) in r.sample([*combinations(tasks, 2)], r.randint(0, 5)):
        constraints.append(intension(op("le", op("add", *first), later)))
    return constraints, [op("add", *task) for task in tasks]


def schedule_objective(d, ends):
    r = d.random
    factors = [*(r.randint(0, 3) for _ in ends), *(-r.randint(1, 9) for _ in d.defined)]
    total = Objective(False, "sum", ends + d.defined, factors)
    return total if r.random() < 0.5 and d.admits(total) else Objective(False, "maximum", ends, [1] * len(ends))


def shop(d):
    r = d.random
    constraints, ends = schedule(d, r.choice((1, 1, 40, 3000)), r.random() < 0.4)
    return Problem(constraints, schedule_objective(d, ends))


def tour(d):
    r = d.random
    constraints, most = [connections.circuit(d)], r.choice((9, 300, 10**5, 2**31, 2**37))
    for x in d.pools[0]:
        row = [r.randint(-most // 8, most) for _ in d.pools[0]]
        cost = d.define(d.between(-most, most, row[x.planted]))
        constraints.append(
            constraint(element("element", list=row, index=x, value=cost), op("eq", op("pick", x, *row), cost))
        )
    objective = Objective(False, r.choice(("sum", "sum", "maximum")), [*d.defined], [1] * len(d.defined))
    return Problem(
        constraints + d.attempts(r.sample((sums.capacity, predicates.predicate, counting.count), 2)), objective
    )
