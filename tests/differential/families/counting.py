from tests.differential.families.registry import kind
from tests.differential.markup import element, leaf, text
from tests.differential.problems import constraint
from tests.differential.terms import Condition, distinct_count, op, passes, value


@kind()
def count(d):
    r, terms = d.random, d.terms(3, 14)
    constants = [*{value(r.choice(terms)) + r.choice((0, 0, 1)) for _ in range(r.randint(1, 3))}]
    values = d.some(1, 2) if r.random() < 0.2 else constants
    total = op("add", *(op("in", term, *values) for term in terms))
    condition = d.condition_on(total)
    return constraint(element("count", list=terms, values=values, condition=condition), passes(total, condition))


@kind()
def n_values(d):
    terms = d.terms(3, 9)
    excepted = [value(terms[0])] if d.random.random() < 0.2 else []
    total = distinct_count(terms, excepted)
    condition = d.condition_on(total)
    xml = element("nValues", list=terms, except_=excepted or None, condition=condition)
    return constraint(xml, passes(total, condition))


@kind()
def cardinality(d):
    r, scope = d.random, d.some(4, 14)
    is_closed = r.random() < 0.3
    values = sorted({x.planted for x in scope if is_closed or r.random() < 0.7} | {d.near(scope[0])})
    totals = [op("add", *(op("eq", x, v) for x in scope)) for v in values]
    occurs = [
        r.choice((n, range(max(n - 1, 0), n + 2), range(max(n, 1) + 1))) if r.random() < 0.8 else d.around(n, 3)
        for n in map(value, totals)
    ]
    tests = [
        passes(t, Condition("in" if isinstance(n, range) else "eq", n)) for t, n in zip(totals, occurs, strict=True)
    ]
    tests += [op("in", x, *values) for x in scope if is_closed]
    listed = f'<values closed="{str(is_closed).lower()}"> {text(values)} </values>'
    return constraint(f"<cardinality>{leaf('list', scope)}{listed}{leaf('occurs', occurs)}</cardinality>", *tests)
