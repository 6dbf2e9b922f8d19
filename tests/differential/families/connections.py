from itertools import pairwise

from tests.differential.families.registry import kind
from tests.differential.intervals import bounds
from tests.differential.markup import element, leaf, tuples
from tests.differential.problems import Relation, constraint
from tests.differential.terms import op, passes, value


@kind()
def extremum(d):
    terms, name = d.terms(2, 10), d.random.choice(("min", "max"))
    condition = d.condition_on(op(name, *terms))
    return constraint(element(f"{name}imum", list=terms, condition=condition), passes(op(name, *terms), condition))


def _items(d, count):
    r, pool = d.random, d.any_pool()
    items = r.choices(pool, k=count)
    return [*map(d.near, items)] if count > 100 or r.random() < 0.5 else items


def _condition_on_item(d, item):
    low, high = bounds(item)
    return d.condition(value(item), high - low + 1, "eq eq eq eq le ge ne in")


@kind(weight=2)
def list_element(d):
    r = d.random
    count = min(r.choice((3, 8, 20, 70, 300)), 2 * d.scale.longest)
    items, index = _items(d, count), d.index(r.randrange(count), count)
    condition = _condition_on_item(d, item := op("pick", index, *items))
    return constraint(element("element", list=items, index=index, condition=condition), passes(item, condition))


@kind()
def matrix_element(d):
    r, height, width = d.random, d.size(2, 9), d.size(2, 9)
    items = _items(d, height * width)
    rows = [items[start : start + width] for start in range(0, len(items), width)]
    i, j = d.index(r.randrange(height), height), d.index(r.randrange(width), width)
    condition = _condition_on_item(d, item := op("pick", i, *(op("pick", j, *row) for row in rows)))
    return constraint(
        element("element", matrix=tuples(rows), index=[i, j], condition=condition), passes(item, condition)
    )


def _permutation(d, images):
    """Its variables become the first pool."""
    r, count = d.random, len(images)
    share = r.choice((1.0, 0.5)) if count < 20 else 0.06
    scope = [d.among([v for v in range(count) if r.random() < share], image) for image in images]
    d.pools.insert(0, [*scope])
    return scope


def _is_circuit(successors):
    toured = [node for node, following in enumerate(successors) if node != following]
    if not toured or sorted(successors) != [*range(len(successors))]:
        return False
    node, steps = successors[toured[0]], 1
    while node != toured[0]:
        node, steps = successors[node], steps + 1
    return steps == len(toured)


@kind(is_rare=True)
def circuit(d):
    r = d.random
    count = r.choice((5, 8, 11, 66))
    tour = r.sample(range(count), r.choice((count, r.randint(2, count))))
    successors = dict(pairwise([*tour, tour[0]]))
    scope = _permutation(d, [successors.get(node, node) for node in range(count)])

    def post(t):
        arcs = [(i, j, t.literal(op("eq", x, j))) for i, x in enumerate(scope) for j in range(count) if j in x]
        t.model.add_circuit(arcs)
        t.require(op("or", *(op("ne", x, i) for i, x in enumerate(scope))))

    return constraint(leaf("circuit", scope), Relation(tuple(scope), _is_circuit, post))


@kind(is_rare=True)
def channel(d):
    count = d.random.choice((4, 9, 66))
    images = d.random.sample(range(count), count)
    first, second = _permutation(d, images), [d.between(0, count - 1, images.index(node)) for node in range(count)]

    def accepts(values):
        return all(values[count + image] == node for node, image in enumerate(values[:count]))

    def post(t):
        t.model.add_inverse(*([t.rank(x, range(count)) for x in side] for side in (first, second)))

    return constraint(element("channel", list=first, list_=second), Relation((*first, *second), accepts, post))
