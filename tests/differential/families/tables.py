from tests.differential.families.registry import kind
from tests.differential.markup import element, leaf, tuples
from tests.differential.problems import Constraint, Relation, constraint
from tests.differential.terms import Rejected, op, value

STAR = "*"


def matches(row, values):
    return all(entry in (STAR, v) for entry, v in zip(row, values, strict=True))


def in_table(scope, rows, supports):
    def post(t):
        if not any(STAR in row for row in rows):
            return t.table(scope, rows, supports)
        tests = ([op("eq", x, v) for x, v in zip(scope, row, strict=True) if v != STAR] for row in rows)
        return t.require(op("eq", op("or", *(op("and", 1, *test) for test in tests)), int(supports)))

    return Relation(tuple(scope), lambda values: any(matches(row, values) for row in rows) == supports, post)


def table(scopes, rows, supports):
    """The rows are amended to suit the planted solution. Several scopes make a group."""
    planted = [tuple(map(value, scope)) for scope in scopes]
    rows = [*rows, *planted] if supports else [row for row in rows if not any(matches(row, own) for own in planted)]
    if not (rows := sorted(set(rows), key=str)):
        raise Rejected
    listed = {"supports" if supports else "conflicts": tuples(rows)}
    if len(scopes) == 1:
        return constraint(element("extension", list=scopes[0], **listed), in_table(scopes[0], rows, supports))
    members = tuple(constraint(leaf("args", scope), in_table(scope, rows, supports)) for scope in scopes)
    return Constraint(element("extension", list="%...", **listed), members=members)


@kind(weight=2)
def extension(d):
    r, pool = d.random, d.any_pool()
    first = d.some(2, 4, r.choice((pool, None)))
    scopes = [first] + [d.some(len(first), len(first), pool) for _ in range(r.choice((0, 0, 2, 12)))]
    stars = r.choice((0, 0, 0.15))
    count = r.choice((3, 30, 62, 70, 200) if len(scopes) > 1 or stars else (3, 60, 70, 300, 2100))
    count = min(count, 20 * d.scale.longest)
    rows = [tuple(STAR if r.random() < stars else d.near(x) for x in r.choice(scopes)) for _ in range(count)]
    return table(scopes, rows, r.random() < 0.6)


@kind()
def unary_extension(d):
    (x,) = d.some(1, 1)
    values = sorted({d.near(x) for _ in range(d.size(1, 12))})
    name, test = ("supports", "in") if x.planted in values else ("conflicts", "notin")
    return constraint(element("extension", list=x, **{name: values}), op(test, x, *values))


@kind()
def regular(d):
    r, scope = d.random, d.some(3, 10)
    states = r.randint(2, 9)
    labels = sorted({d.near(r.choice(scope)) for _ in range(r.choice((4, 30)))} | {*map(value, scope)})
    arcs = {(q, v): r.randrange(states) for q in range(states) for v in labels if r.random() < 0.7}
    last = 0
    for x in scope:
        last = arcs.setdefault((last, x.planted), r.randrange(states))
    finals = sorted({last, r.choice([*arcs.values()])})

    def accepts(word):
        state = 0
        for label in word:
            state = arcs.get((state, label))
        return state in finals

    def post(t):
        triples = [(q, labels.index(v), following) for (q, v), following in arcs.items()]
        t.model.add_automaton([t.rank(x, labels) for x in scope], 0, finals, triples)

    transitions = tuples((f"q{q}", v, f"q{following}") for (q, v), following in arcs.items())
    xml = element("regular", list=scope, transitions=transitions, start="q0", final=[f"q{q}" for q in finals])
    return constraint(xml, Relation(tuple(scope), accepts, post))
