"""Random parts of constraints, over a few variables with negative values, holes and repeats."""

from unittest import mock

from hypothesis import strategies as st

from tests.support.instances import assert_matches_brute_force, instance_of
from xcsp_parser.terms import Call, Condition, Interval, Variable
from xcsp_solver.engine import builder
from xcsp_solver.problem.budgets import Budgets

ORDERS = ("lt", "le", "ge", "gt")
RANKS = ("any", "first", "last")

randoms = st.randoms(use_true_random=True)


class Draft:
    """Declares variables as they are asked for, until brute force would be slow; then it reuses them."""

    def __init__(self, random, room=400):
        self.random, self.room, self.domains = random, room, []

    def variable(self, low, high):
        size = min(high - low + 1, self.random.choice((1, 2, 3, 3, 4, 4)), self.room)
        if self.domains and self.random.random() < (0.08 if self.room > 1 else 0.3):
            return Variable(self.random.randrange(len(self.domains)))
        self.room //= size
        self.domains.append(sorted(self.random.sample(range(low, high + 1), size)))
        return Variable(len(self.domains) - 1)

    def term(self, low, high, constants=0.1):
        chance = self.random.random()
        if chance < constants:
            return self.random.randint(low, high)
        return Call("sub", (self.variable(low + 1, high + 1), 1)) if chance > 0.95 else self.variable(low, high)

    def terms(self, count, low, high, constants=0.1):
        return tuple(self.term(low, high, constants) for _ in range(count))

    def rows(self, height, width, low, high, constants=0.1):
        return tuple(self.terms(width, low, high, constants) for _ in range(height))

    def condition(self, low, high, often="eq"):
        operator = self.random.choice((*ORDERS, "eq", "ne", "in", "notin", *[often] * 6))
        if operator not in ("in", "notin"):
            return Condition(operator, self.term(low, high, constants=0.4))
        ends = sorted(self.random.randint(low, high) for _ in range(2))
        return Condition(operator, self.random.choice((Interval(*ends), frozenset(ends))))

    def check(self, *constraints):
        """As it is; with every budget spent; and with no bitset that is not asked for."""
        instance = instance_of(self.domains or [[0]], constraints)
        assert_matches_brute_force(instance)
        with mock.patch.object(Budgets, "affords", return_value=False):
            assert_matches_brute_force(instance, as_clauses_too=False)
        with mock.patch.object(builder, "ALWAYS_BITSET_SPAN", 2):
            assert_matches_brute_force(instance, as_clauses_too=False)
