"""Random instances beyond brute force, on which searches restart, learn and merge."""

import itertools

import numpy as np

from tests.support.instances import instance_of
from xcsp_parser import constraints as forms
from xcsp_parser.instance import Objective
from xcsp_parser.terms import Call, Condition, Variable


def random_table(random, scope, size, density):
    rows = [row for row in itertools.product(range(size), repeat=len(scope)) if random.random() < density]
    return forms.Extension(
        tuple(map(Variable, scope)), forms.Table(np.array(rows).reshape(-1, len(scope)), True, False)
    )


def tree_like(random, clusters=8, size=3):
    """Overlapping clusters of tables, near the threshold. Some parts are not connected."""
    members, constraints, count = [[]], [], 0
    for _ in range(clusters):
        parent = random.choice(members)
        shared = random.sample(parent, min(len(parent), random.choice((0, 1, 2, 2, 3, 3))))
        own = list(range(count, count + random.randint(3, 5)))
        members.append(shared + own)
        count += len(own)
        for _ in range(2 * len(own) - 1):
            constraints.append(random_table(random, random.sample(members[-1], 3), size, 0.66))
    return instance_of([range(size)] * count, constraints)


def packing(random, count=12):
    """A weighted sum to optimise under tables, a sum and an allDifferent."""
    x = tuple(map(Variable, range(count)))
    constraints = [random_table(random, random.sample(range(count), 3), 4, 0.7) for _ in range(count)]
    constraints.append(forms.Sum(x, tuple(random.randint(1, 6) for _ in x), Condition("le", 5 * count)))
    constraints.append(forms.AllDifferent(tuple(random.sample(x, 3))))
    objective = Objective(random.random() < 0.5, "sum", x, tuple(random.randint(-4, 9) for _ in x))
    return instance_of([range(4)] * count, constraints, objective)


def shop(random, tasks=6, unit=1):
    """With a large unit, the domains are wide."""
    x, lengths = tuple(map(Variable, range(tasks))), [unit * random.randint(1, 5) for _ in range(tasks)]
    machines = [random.sample(range(tasks), 4) for _ in range(2)]
    constraints = [forms.NoOverlap(tuple((x[i],) for i in m), tuple((lengths[i],) for i in m), True) for m in machines]
    constraints.append(forms.Cumulative(x, tuple(lengths), None, (1, 2) * (tasks // 2), Condition("le", 3)))
    ends = tuple(Call("add", pair) for pair in zip(x, lengths, strict=True))
    domains = [range(0, sum(lengths), unit)] * tasks
    return instance_of(domains, constraints, Objective(False, random.choice(("maximum", "sum")), ends, (1,) * tasks))
