from tests.differential.families.registry import kind
from tests.differential.problems import linear
from tests.differential.terms import Condition, value, weighted


@kind(weight=2)
def weighted_sum(d):
    r = d.random
    terms = d.terms(2, r.choice((2, 12, 12)))
    factors = r.choices(d.small + d.flags, k=len(terms)) if r.random() < 0.1 else d.factors(len(terms))
    return linear(terms, factors, d.condition_on(weighted(terms, factors)))


def capacity(d):
    r, terms = d.random, d.some(5, 20)
    most = r.choice((60, 60, max(d.factors(1)[0], 60)))
    factors = [r.randint(1, most) for _ in terms]
    return linear(terms, factors, Condition(r.choice(("le", "ge")), value(weighted(terms, factors))))
