"""Random expressions over all the operators."""

from xcsp_parser.terms import Call, Variable

NUMERIC = {
    "neg": 1,
    "abs": 1,
    "sqr": 1,
    "sub": 2,
    "dist": 2,
    "div": 2,
    "mod": 2,
    "add": 0,
    "mul": 0,
    "min": 0,
    "max": 0,
}
COMPARISONS = ["lt", "le", "ge", "gt", "eq", "eq", "ne"]
CONNECTIVES = {"not": 1, "imp": 2, "and": 0, "or": 0, "xor": 0, "iff": 0}


def _arity(random, fixed):
    return fixed or random.choice((2, 2, 2, 3))


def random_leaf(random, count):
    return Variable(random.randrange(count)) if random.random() < 0.75 else random.randint(-3, 4)


def random_number(random, count, depth):
    if depth <= 0 or random.random() < 0.25:
        return random_leaf(random, count)
    operator = random.choice([*NUMERIC, "add", "sub", "if", "pow", "predicate"])
    if operator == "predicate":
        return random_predicate(random, count, depth - 1)
    if operator == "pow":
        return Call("pow", (random_leaf(random, count), random_leaf(random, count)))
    operands = [random_number(random, count, depth - 1) for _ in range(_arity(random, NUMERIC.get(operator, 2)))]
    return Call(operator, (random_predicate(random, count, depth - 1), *operands) if operator == "if" else (*operands,))


def random_predicate(random, count, depth):
    choice = random.random()
    if depth > 0 and choice < 0.45:
        operator = random.choice([*CONNECTIVES, "or"])
        parts = [
            random_predicate(random, count, depth - 1) if random.random() < 0.9 else random_leaf(random, count)
            for _ in range(_arity(random, CONNECTIVES[operator]))
        ]
        return Call(operator, tuple(parts))
    if choice > 0.9:
        members = [random.randint(-3, 5) for _ in range(random.randrange(4))]
        members += [Variable(random.randrange(count))] * (random.random() < 0.2)
        return Call(random.choice(("in", "notin")), (random_number(random, count, depth - 1), Call("set", (*members,))))
    operator = random.choice(COMPARISONS)
    arity = _arity(random, 0 if operator in ("eq", "ne") and random.random() < 0.3 else 2)
    return Call(operator, tuple(random_number(random, count, depth - random.randrange(2)) for _ in range(arity)))


def random_domain(random, most=4):
    if random.random() < 0.25:
        return [0, 1]
    low = random.choice((-3, -1, 0, 0, 1))
    return sorted(random.sample(range(low, low + most + random.randrange(3)), random.randint(1, most)))
