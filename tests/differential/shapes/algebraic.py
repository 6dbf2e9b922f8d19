"""Problems with a structure that one method alone sees: parities, equations, binary constraints and symmetry."""

from itertools import combinations

from tests.differential.problems import Objective, Problem, intension, linear
from tests.differential.shapes.aims import with_any_aim
from tests.differential.terms import Condition, op, value, weighted


def parities(d):
    r = d.random
    d.flags += d.new_flags(r.randint(8, 20))
    constraints = []
    for _ in range(len(d.flags) - r.randint(0, 8)):
        flags = r.sample(d.flags, r.randint(3, 6))
        parity = r.choice((op("xor", *flags), op("mod", op("add", *flags), 2)))
        constraints.append(intension(op("eq", parity, value(parity))))
    return with_any_aim(d, constraints, weights=(2, 1, 2))


def equations(d):
    r = d.random
    pool, constraints = d.pool(r.choice((2, 5, 12)), 0, r.randint(8, 12)), []
    for _ in range(r.randint(2, 4)):
        terms = r.sample(pool, r.randint(5, 8))
        factors = [r.choice((-1, 1)) * r.randint(1, 40) for _ in terms]
        constraints.append(linear(terms, factors, Condition("eq", value(weighted(terms, factors)))))
    return with_any_aim(d, constraints, weights=(0, 0, 1))


def colouring(d):
    """One more edge than the planted solution allows may leave no solution."""
    r, most = d.random, d.random.randint(2, 4)
    nodes = [d.between(0, most) for _ in range(r.randint(14, 30))]
    pairs = [(x, y) for x, y in combinations(nodes, 2) if r.random() < (0.6 if x.planted != y.planted else 0.02)]
    return Problem([intension(op("ne", x, y)) for x, y in pairs])


def vans(d):
    """Items of few sizes go into vans that are alike, of which as few as possible are used."""
    r, count = d.random, d.random.randint(4, 6)
    sizes, used = [r.choice((3, 4, 7)) for _ in range(r.randint(7, 11))], [d.between(0, 1, 1) for _ in range(count)]
    places = [[d.between(0, 1, int(van == item % count)) for van in range(count)] for item in range(len(sizes))]
    room = max(sum(sizes[van::count]) for van in range(count)) - r.randint(0, 3)
    constraints = [linear(row, [1] * count, Condition("eq", 1)) for row in places]
    for column, is_used in zip(zip(*places, strict=True), used, strict=True):
        constraints.append(linear([*column, is_used], [*sizes, -room], Condition("le", 0)))
    if r.random() < 0.3:  # the model's own breaking, in the other direction
        constraints.append(intension(op("ge", used[0], used[1])))
    return Problem(constraints, r.choice((None, Objective(False, "sum", used, [r.choice((5, 5, 5, 6)) for _ in used]))))
