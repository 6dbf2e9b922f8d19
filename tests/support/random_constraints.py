"""Random constraints of several kinds. Each takes a `Draft`."""

from itertools import combinations

import numpy as np

from xcsp_parser import constraints as forms
from xcsp_parser.terms import Call, Condition, Interval, Variable


def table(draft, arity):
    random, stars = draft.random, draft.random.choice((0, 0, 0.2))
    count = random.choice((0, 1, 3, 8, 20, 40, 90))
    cells = [forms.STAR if random.random() < stars else random.randint(-1, 2) for _ in range(count * arity)]
    return forms.Table(np.array(cells, np.int64).reshape(-1, arity), random.random() < 0.5, forms.STAR in cells)


def extension(draft):
    arity = draft.random.randint(1, 4)
    return forms.Extension(draft.terms(arity, -1, 3), table(draft, arity))


def extension_group(draft):
    arity = draft.random.randint(2, 3)
    scopes = np.array([[draft.variable(-1, 3).number for _ in range(arity)] for _ in range(3)])
    return forms.ExtensionGroup(scopes, table(draft, arity), np.zeros(3, np.int64))


def cell(random, columns=0):
    operator = random.choice(("eq", "ne", "le", "gt", "in", "notin"))
    if operator in ("in", "notin"):
        return Condition(operator, random.choice((Interval(0, 1), frozenset((-1, 2)))))
    if columns and random.random() < 0.3:
        return Condition(operator, Call("add", (Variable(random.randrange(columns)), random.randint(-1, 1))))
    return Condition(operator, random.randint(-1, 2))


def hybrid(draft):
    random, columns = draft.random, draft.random.choice((0, 3))
    rows = [tuple(cell(random, columns) if random.random() < 0.7 else None for _ in range(3)) for _ in range(3)]
    return forms.HybridExtension(draft.terms(3, -1, 3, 0), tuple(rows), random.random() < 0.7)


def regular(draft):
    random = draft.random
    labels = [cell(random) if random.random() < 0.2 else random.randint(-1, 2) for _ in range(9)]
    transitions = tuple(forms.Transition(random.randrange(3), label, random.randrange(3)) for label in labels)
    automaton = forms.Automaton(3, transitions, 0, frozenset(random.sample(range(3), 2)))
    return forms.Regular(draft.terms(random.randint(1, 4), -1, 2), automaton)


def excepted(random):
    return frozenset(random.sample(range(3), random.choice((0, 0, 1, 2))))


def all_different(draft):
    return forms.AllDifferent(draft.terms(draft.random.randint(1, 4), -1, 3), excepted(draft.random))


def all_different_matrix(draft):
    return forms.AllDifferentMatrix(draft.rows(2, 3, 0, 3), excepted(draft.random))


def all_different_lists(draft):
    return forms.AllDifferentLists(draft.rows(3, 2, 0, 2), frozenset(draft.random.choice(([], [(0, 1)]))))


def clique(draft):
    pairs = np.array(list(combinations([draft.variable(0, 3).number for _ in range(4)], 2)))
    template = Call("ne", (Variable(0), Variable(1)))
    return forms.IntensionGroup(template, pairs, np.ones(pairs.shape, bool), np.zeros(len(pairs), np.int64))


def count(draft):
    values = draft.terms(draft.random.randint(1, 2), 0, 2, constants=0.8)
    return forms.Count(draft.terms(draft.random.randint(1, 4), -1, 2), values, draft.condition(0, 3))


def n_values(draft):
    return forms.NValues(draft.terms(draft.random.randint(1, 5), -1, 2), excepted(draft.random), draft.condition(1, 3))


def cardinality(draft):
    random, terms = draft.random, draft.terms(draft.random.randint(1, 4), 0, 3)
    values = tuple(draft.term(0, 3) if random.random() < 0.1 else v for v in range(random.randint(1, 4)))
    occurs = tuple(
        Interval(0, random.randint(1, 2)) if random.random() < 0.6 else draft.term(0, 2, 0.4) for _ in values
    )
    return forms.Cardinality(terms, values, occurs, random.random() < 0.3)


def weighted_sum(draft):
    return forms.Sum(draft.terms(3, -1, 3), draft.terms(3, -2, 3, constants=0.9), draft.condition(-2, 6, often="le"))


def predicate(draft):
    random = draft.random
    left = Call(random.choice(("add", "mul", "dist", "max", "mod")), draft.terms(2, -1, 3))
    comparison = Call(random.choice(("ne", "le", "ge", "eq")), (left, draft.term(0, 3, 0.5)))
    return forms.Intension(Call("or", (comparison, Call("lt", draft.terms(2, 0, 3)))))


def element(draft):
    return forms.Element(draft.terms(3, 0, 3, 0.5), draft.variable(0, 2), draft.condition(0, 3))


def maximum(draft):
    return forms.Extremum(draft.random.random() < 0.5, draft.terms(3, -1, 3), draft.condition(0, 3))


def lex(draft):
    return forms.Lex(draft.rows(2, 2, 0, 2), draft.random.choice(("lt", "le", "ge")))


def cumulative(draft):
    lengths, heights = draft.terms(3, 1, 2, 0.8), draft.terms(3, 1, 2, 0.8)
    return forms.Cumulative(draft.terms(3, 0, 3, 0), lengths, None, heights, Condition("le", 3))


def no_overlap(draft):
    return forms.NoOverlap(draft.rows(3, 1, 0, 4, 0), draft.rows(3, 1, 1, 2, 0.9), True)


LISTED_AND_COUNTED = (
    *(extension, extension_group, hybrid, regular),
    *(all_different, all_different_matrix, all_different_lists, clique, count, n_values, cardinality),
)
KINDS = (*LISTED_AND_COUNTED, weighted_sum, predicate, element, maximum, lex, cumulative, no_overlap)
