"""Random variables, terms and conditions around a planted solution."""

import random
import re

from tests.differential.intervals import bounds, extent
from tests.differential.problems import is_met
from tests.differential.scales import SMALL_SPANS, WIDEST, Scale, legal
from tests.differential.terms import COMPARISONS, LARGEST, Condition, Rejected, Var, op, value

ATTEMPTS = 30


class Draw:
    """The state of one instance while it is drawn. A variable that no constraint takes up is never declared."""

    def __init__(self, seed):
        self.random = r = random.Random(seed)
        self.scale = Scale()
        self.slack = r.choice((0.0, 0.05, 0.3))
        self.variables = []
        self.defined = []  # results and lengths, which make good objectives
        self.small = self.pool(r.choice(SMALL_SPANS), 0, r.randint(4, 14))
        self.flags = self.new_flags(r.randint(4, 18))
        self.pools = [self.small, self.flags]  # of variables with like domains; a shape puts its own first

    def attempt(self, make):
        """A constraint or objective from `make` that suits the planted solution and the scale, or None."""
        for _ in range(ATTEMPTS):
            try:
                if self.admits(made := make(self)) and all(map(is_met, made.requirements())):
                    return made
            except Rejected:
                continue
        return None

    def attempts(self, makers):
        return [made for make in makers if (made := self.attempt(make))]

    def admits(self, part):
        size, width = extent(part.terms())
        if (size > LARGEST and not self.scale.may_overflow) or (width > WIDEST and self.scale.suits_cp_sat):
            return False
        return all(int(digits) <= LARGEST for digits in re.findall(r"\d{19,}", part.written()))

    def variable(self, runs, planted):
        if abs(planted) > LARGEST:
            raise Rejected
        merged = []
        for low, high in sorted([*((legal(low), legal(high)) for low, high in runs), (planted, planted)]):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            else:
                merged.append((low, high))
        self.variables.append(Var(f"x{len(self.variables)}", tuple(merged), planted))
        return self.variables[-1]

    def between(self, low, high, planted=None):
        return self.variable([(low, high)], self.random.randint(low, high) if planted is None else planted)

    def among(self, values, planted):
        return self.variable([(v, v) for v in values], planted)

    def new_flags(self, count):
        return [self.between(0, 1) for _ in range(count)]

    def pool(self, span, low, count):
        """Variables within `span` values, whose planted values often coincide."""
        r, high = self.random, low + span - 1
        marks = [r.randint(low, high) for _ in range(r.choice((3, 8, 40)))] + [low, high]

        def with_gaps(planted):
            ends = sorted(r.randint(low, high) for _ in range(6))
            return self.variable(zip(ends[::2], ends[1::2], strict=True), planted)

        forms = [
            lambda planted: self.between(low, high, planted),
            lambda planted: self.among([v for v in marks if r.random() < 0.8], planted),
            with_gaps,
            lambda planted: self.among([r.choice(marks)], planted),
        ]
        weights = r.choice([(1, 0, 0, 0)] * 3 + [(0, 1, 0, 0), (0, 0, 1, 0), (2, 1, 1, 1)])
        return [form(r.choice(marks)) for form in r.choices(forms, weights, k=count)]

    def around(self, planted, reach=None):
        r = self.random
        reach = r.choice(self.scale.reaches) if reach is None else reach
        low, high = planted - r.randint(0, reach), planted + r.randint(0, reach)
        if r.random() < 0.85 and reach <= max(self.scale.reaches):
            return self.between(low, high, planted)
        return self.among([r.randint(low, high) for _ in range(self.size(1, 12))], planted)

    def define(self, x):
        self.defined.append(x)
        return x

    def size(self, least, most):
        return self.random.randint(least, max(least, min(most, self.scale.longest)))

    def any_pool(self):
        return self.random.choice(self.pools)

    def some(self, least, most, pool=None):
        """Now and then with repeats."""
        r, count = self.random, self.size(least, most)
        pool = pool or (self.any_pool() if r.random() < 0.9 else self.variables)
        if least > len(pool) or r.random() < 0.1:
            return r.choices(pool, k=count)
        return r.sample(pool, min(count, len(pool)))

    def near(self, x):
        r = self.random
        low, high = r.choice(x.runs)
        inside = r.randint(low, high)
        return r.choice((x.planted, legal(x.planted + r.randint(-2, 2)), inside, inside, low, high))

    def factors(self, count):
        r = self.random
        most = r.choice(self.scale.factors)
        least = r.choice((1, 1, max(most - 2, 1)))
        return [r.choice((1, 1, -1)) * r.randint(least, most) for _ in range(count)]

    def condition(self, result, spread=3, operators="lt le le ge ge gt eq eq eq ne in notin"):
        """One that `result` passes, with a slack in proportion to `spread`."""
        r = self.random
        name, gap = r.choice(operators.split()), r.randint(0, int(self.slack * min(spread, LARGEST)) + 1)
        if name == "in":
            inside = range(result - gap, result + r.randint(0, gap) + 1)
            return Condition(name, r.choice((inside, frozenset([result, result - gap - 1, result + 2]))))
        if name == "notin":
            above = range(result + 1, result + 2 + gap)
            return Condition(name, r.choice((above, frozenset([result - 1, result + 1, result + 2 + gap]))))
        operand = result + {"lt": gap + 1, "le": gap, "ge": -gap, "gt": -gap - 1, "eq": 0, "ne": 1}[name]
        if r.random() < 0.5:
            return Condition(name, operand)
        passing = [x for x in self.variables if COMPARISONS[name](result, x.planted) and operand in x]
        if passing and r.random() < 0.5:
            return Condition(name, r.choice(passing))
        return Condition(name, self.define(self.around(operand, r.choice((None, spread)))))

    def condition_on(self, term):
        low, high = bounds(term)
        return self.condition(value(term), (high - low) // 4 + 1)

    def index(self, position, count):
        r = self.random
        fitting = [x for x in self.variables if x.planted == position]
        if fitting and r.random() < 0.5:
            return r.choice(fitting)
        return self.define(self.between(r.randint(-2, 0), count + r.randint(-1, 2), position))

    def length(self, most, may_vary):
        r = self.random
        length = r.choice((most, r.randint(0, most), r.randint(most // 2, most)))
        if may_vary and r.random() < 0.5:
            return self.define(self.between(r.randint(0, length), length + r.randint(0, most + 1), length))
        return length

    def terms(self, least, most):
        r, pool = self.random, self.any_pool()
        if (luck := r.random()) < 0.25:
            return [self.number(pool, 1) for _ in range(self.size(least, most))]
        # Brought back to 0, far values can be added and multiplied without overflow.
        return [op("sub", x, x.runs[0][0]) if luck < 0.35 else x for x in self.some(least, most)]

    def number(self, pool, depth):
        r = self.random
        if depth <= 0:
            return r.choice(pool)
        a, b = (self.number(pool, r.randint(0, depth - 1)) for _ in range(2))
        constants = (r.randint(-4, 9), r.randint(2, 300), *self.factors(1))
        little = r.choice((r.choice(self.small), r.choice(self.flags), *constants))
        makers = [
            lambda: op("add", a, r.choice((b, little))),
            lambda: op(r.choice(("sub", "dist")), a, r.choice((b, self.near(r.choice(pool))))),
            lambda: op(r.choice(("abs", "neg", "sqr")), r.choice((a, op("sub", a, b)))),
            lambda: op(r.choice(("min", "max")), a, r.choice((b, self.near(r.choice(pool))))),
            lambda: op("mul", a, r.choice((b, little, little))),
            lambda: op(r.choice(("div", "mod")), a, r.choice((b, little, little, op("sub", little, 3)))),
            lambda: op("if", self.predicate(depth - 1), a, r.choice((b, little))),
            lambda: op("pow", r.choice((a, little)), r.choice((2, 3, op("sub", r.choice(self.small), 3)))),
            lambda: self.predicate(depth - 1),
        ]
        return r.choices(makers, (4, 4, 2, 2, 3, 3, 2, 1, 1))[0]()

    def predicate(self, depth):
        """The planted solution may or may not pass it."""
        r, pool = self.random, self.any_pool()
        if depth > 0 and r.random() < 0.6:
            name = r.choice(("and", "or", "or", "or", "xor", "iff", "imp", "not"))
            count = {"not": 1, "imp": 2}.get(name) or r.choice((2, 2, 2, 3, 5))
            return op(name, *(self.predicate(r.randint(0, depth - 1)) for _ in range(count)))
        luck, x = r.random(), r.choice(pool)
        if luck < 0.1:
            return op("eq", r.choice(self.flags), 1)
        if luck < 0.2:
            return op(r.choice(("in", "notin")), x, *{self.near(x) for _ in range(r.randint(1, 8))})
        left, right = self.number(pool, r.randint(0, depth)), self.number(pool, r.randint(0, depth))
        close = value(left) + r.randint(-1, 1)
        return op(
            r.choice([*COMPARISONS]), left, r.choice((right, right, op("add", right, close - value(right)), close))
        )
