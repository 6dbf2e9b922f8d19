"""What the instance's `ordered` constraints say about the sign of a difference."""

from collections.abc import Iterable

from xcsp_parser.constraints import Constraint, Ordered
from xcsp_parser.terms import Variable
from xcsp_solver.problem.forms import Form, difference_of


class Chains:
    def __init__(self, constraints: Iterable[Constraint]) -> None:
        self._places: dict[int, dict[int, int]] = {}  # for each variable, its rank in each chain that never decreases
        for chain, c in enumerate(constraints):
            if isinstance(c, Ordered) and all(length == 0 for length in c.lengths):
                for rank, term in enumerate(c.terms if c.operator in ("lt", "le") else c.terms[::-1]):
                    if type(term) is Variable:
                        self._places.setdefault(term.number, {})[chain] = rank

    def make_at_most_zero(self, form: Form) -> bool:
        pair = difference_of(form)
        if pair is None or form.constant > 0:
            return False
        first, second = (self._places.get(x, {}) for x in pair)
        return any(rank < second.get(chain, -1) for chain, rank in first.items())
