"""What the instance's `ordered` constraints say about the sign of a difference."""

from xcsp_parser.constraints import Ordered
from xcsp_parser.terms import Variable
from xcsp_solver.model.context import Model
from xcsp_solver.model.linear import bounds_of, difference_of
from xcsp_solver.model.terms import Form


def _places(model: Model) -> dict[int, dict[int, int]]:
    """For each variable, its rank in each chain that never decreases."""
    if "chains" not in model.shared:
        places: dict[int, dict[int, int]] = {}
        for chain, c in enumerate(model.instance.constraints):
            if isinstance(c, Ordered) and all(length == 0 for length in c.lengths):
                for rank, term in enumerate(c.terms if c.operator in ("lt", "le") else c.terms[::-1]):
                    if type(term) is Variable:
                        places.setdefault(model.variable(term), {})[chain] = rank
        model.shared["chains"] = places
    return model.shared["chains"]


def is_known_at_most(model: Model, form: Form) -> bool:
    """Whether form ≤ 0 in every solution."""
    if bounds_of(model, form)[1] <= 0:
        return True
    pair = difference_of(form)
    if pair is None or form.constant > 0:
        return False
    first, second = (_places(model).get(x, {}) for x in pair)
    return any(rank < second.get(chain, -1) for chain, rank in first.items())
