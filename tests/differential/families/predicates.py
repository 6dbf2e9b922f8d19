from tests.differential.families.registry import kind
from tests.differential.intervals import bounds
from tests.differential.markup import leaf
from tests.differential.problems import Constraint, constraint, intension, is_met
from tests.differential.terms import COMPARISONS, Rejected, Var, as_planted, op, substituted, value, variables_in


@kind(weight=2)
def predicate(d):
    return intension(as_planted(d.predicate(d.size(1, 3))))


@kind(weight=2)
def definition(d):
    r = d.random
    term = d.number(d.any_pool(), r.randint(1, 2))
    z = d.define(d.between(*bounds(term), value(term)) if r.random() < 0.5 else d.around(value(term)))
    made = intension(op("eq", *r.sample([z, term], 2)))
    if r.random() < 0.3 and d.admits(made):
        d.any_pool().append(z)
    return made


@kind()
def parity(d):
    r = d.random
    terms = [d.predicate(0) if r.random() < 0.3 else r.choice(d.flags) for _ in range(d.size(4, 20))]
    return intension(as_planted(op("xor", *terms)))


@kind(weight=2)
def clauses(d):
    """Their literals become atoms as they are, with no variable in between."""
    r = d.random

    def literal():
        (x,) = d.some(1, 1)
        return op(r.choice(("eq", "eq", "ne", "le", "ge")), x, d.near(x))

    drawn = [op("or", *(literal() for _ in range(r.choice((2, 2, 3))))) for _ in range(d.size(2, 8))]
    return intension(op("and", 1, 1, *filter(value, drawn)))


@kind()
def disjunction(d):
    """Of two precedences, whose gaps may each be a sum of large constants."""
    a, b = d.some(2, 2)
    first, second = ([*map(abs, d.factors(d.random.choice((1, 1, 3))))] for _ in range(2))
    second = d.random.choice((second, [a.planted - b.planted]))
    return intension(op("or", op("le", op("add", a, *first), b), op("le", op("add", b, *second), a)))


@kind(weight=2)
def group(d):
    r = d.random
    a, b, c = d.some(3, 3, d.any_pool())
    k, comparison = Var("k", (), 0), r.choice([*COMPARISONS])
    patterns = (
        op(comparison, a, b),
        op(comparison, op(r.choice(("add", "sub")), a, k), b),
        op(comparison, op("dist", a, b), k),
        op("or", op("le", op("add", a, k), b), op("le", op("add", b, k), a)),
        op("or", op(comparison, a, op("add", k, a.planted)), op("ne", b, c)),
        op("imp", op(comparison, op("add", k, a.planted), a), op("le", b, b.planted)),
    )
    pattern = d.predicate(r.randint(1, 2)) if r.random() < 0.25 else r.choice(patterns)
    choices = {x: range(-2, 6) if x is k else next((p for p in d.pools if x in p), [x]) for x in variables_in(pattern)}
    members = []
    for _ in range(min(r.choice((20, 80, 140)), 2 * d.scale.longest)):
        arguments = {x: r.choice(pool) for x, pool in choices.items()}
        if is_met(member := substituted(pattern, arguments)):
            members.append(constraint(leaf("args", [*arguments.values()]), member))
    if not members:
        raise Rejected
    template = substituted(pattern, {x: f"%{i}" for i, x in enumerate(choices)})
    return Constraint(leaf("intension", template), members=tuple(members))


def cover(d):
    r = d.random
    sides = [op(r.choice(("le", "ge")), x, d.near(x)) for x in d.some(2, 3)]
    pairs = [op(r.choice(("or", "imp", "ne")), *d.some(2, 2, d.flags)) for _ in range(10)]
    return intension(op("and", 1, 1, *filter(value, [op("or", *sides), *pairs])))
