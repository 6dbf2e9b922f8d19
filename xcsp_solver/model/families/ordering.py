"""ordered and lex."""

from collections.abc import Sequence
from itertools import pairwise

from xcsp_parser.constraints import Lex, LexMatrix, Order, Ordered
from xcsp_parser.terms import Condition
from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.model.context import Model
from xcsp_solver.model.registry import translates
from xcsp_solver.propagators import lex


def _post_chain(model: Model, lists: Sequence[Sequence[int]], operator: Order) -> None:
    strict = operator in ("lt", "gt")
    for lesser, greater in pairwise(lists if operator in ("lt", "le") else lists[::-1]):
        pairs = [(x, y) for x, y in zip(lesser, greater, strict=True) if x != y]
        if pairs:
            model.net.post(lex.Lex([x for x, _ in pairs], [y for _, y in pairs], strict))
        elif strict:
            raise Unsatisfiable


@translates
def ordered(model: Model, c: Ordered) -> None:
    for (x, y), length in zip(pairwise(model.variables(c.terms)), c.lengths, strict=True):
        if isinstance(length, int):
            model.linear([x, y], [1, -1], Condition(c.operator, -length))
        else:
            model.linear([x, model.variable(length), y], [1, 1, -1], Condition(c.operator, 0))


@translates
def lex_lists(model: Model, c: Lex) -> None:
    _post_chain(model, [model.variables(terms) for terms in c.lists], c.operator)


@translates
def lex_matrix(model: Model, c: LexMatrix) -> None:
    rows = [model.variables(terms) for terms in c.rows]
    _post_chain(model, rows, c.operator)
    _post_chain(model, list(zip(*rows, strict=True)), c.operator)
