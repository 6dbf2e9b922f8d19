"""Merging the declared variables that the instance states to be equal."""

from collections.abc import Iterator
from itertools import pairwise

from xcsp_parser.constraints import AllEqual, Intension, IntensionGroup
from xcsp_parser.instance import Instance
from xcsp_parser.terms import Call, Term, Terms, Variable
from xcsp_solver.engine.builder import NetworkBuilder


def _equated(predicate: Term) -> Terms:
    return predicate.operands if type(predicate) is Call and predicate.operator == "eq" else ()


def _numbers(terms: Terms) -> list[int]:
    return [term.number for term in terms if type(term) is Variable]


def _equal_pairs(instance: Instance) -> Iterator[tuple[int, int]]:
    for c in instance.constraints:
        if isinstance(c, Intension):
            yield from pairwise(_numbers(_equated(c.predicate)))
        elif isinstance(c, AllEqual) and not c.excepted:
            yield from pairwise(_numbers(c.terms))
        elif isinstance(c, IntensionGroup):
            for columns in map(list, pairwise(_numbers(_equated(c.template)))):
                yield from c.arguments[c.is_variable[:, columns].all(axis=1)][:, columns].tolist()


def merge_equal_variables(instance: Instance, net: NetworkBuilder) -> None:
    """Each class is carried by its first member. The equalities then translate to nothing."""
    parents: dict[int, int] = {}

    def root(x: int) -> int:
        while (parent := parents.get(x, x)) != x:
            parents[x] = parents.get(parent, parent)
            x = parents[x]
        return x

    for x, y in _equal_pairs(instance):
        first, second = sorted((root(x), root(y)))
        if first != second:
            parents[second] = first
            net.restrict(first, net.domains[second])
    for x in parents:
        net.representatives[x] = root(x)
        net.domains[x] = net.domains[root(x)]
