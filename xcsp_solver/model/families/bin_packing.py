"""binPacking, with one condition for all the bins or one for each."""

from collections.abc import Sequence

from xcsp_parser.constraints import BinLoads, BinPacking
from xcsp_parser.terms import Call, Condition, Term, Variable
from xcsp_solver.engine.atoms import BEYOND, EQ, make_atom
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import confine_index, union_of
from xcsp_solver.model.registry import translates
from xcsp_solver.model.relaxation.notes import Linear
from xcsp_solver.model.terms import Form
from xcsp_solver.propagators import bin_packing

MAX_RELAXED_PLACES = 20_000
MAX_BINS = 20_000  # with more, few are used, and it costs less to sum around each item


def _post_loads(model: Model, items: list[int], sizes: Sequence[int], loads: list[int], first: int) -> None:
    """No size is negative, and their sum fits 62 bits."""
    for x in items:
        confine_index(model, x, first, len(loads))
    if sized := [(x, size) for x, size in zip(items, sizes, strict=True) if size]:
        placed, positive = zip(*sized, strict=True)
        model.net.post(bin_packing.BinPacking(placed, positive, loads, first, knapsack=not model.learning))
    for number, load in enumerate(loads, first):
        model.net.restrict(load, ValueSet.between(0, sum(sizes)))
        if model.notes and len(loads) * len(sized) <= MAX_RELAXED_PLACES:
            contents = [(size, make_atom(x, EQ, number)) for x, size in sized]
            model.notes.linear.append(Linear(Form({load: -1}, 0), True, atoms=contents))
    model.linear(loads, [1] * len(loads), Condition("eq", sum(sizes)))


def _post_sum(model: Model, items: list[int], sizes: Sequence[int], place: Term, condition: Condition) -> None:
    model.linear([model.indicator(Call("eq", (Variable(x), place))) for x in items], list(sizes), condition)


@translates
def uniform_bins(model: Model, c: BinPacking) -> None:
    items, is_limit = model.variables(c.bins), c.condition.operator in ("le", "lt")
    bins, possible = union_of(model, items), ValueSet.between(0, sum(c.sizes))
    if bins.span > MAX_BINS or min(c.sizes) < (0 if is_limit else 1) or possible.high >= BEYOND:
        for x in dict.fromkeys(items):
            _post_sum(model, items, c.sizes, Variable(x), c.condition)
    elif is_limit:  # an empty bin passes it whenever another does
        _post_loads(model, items, c.sizes, [model.result(c.condition, possible) for _ in range(bins.span)], bins.low)
    else:
        loads = list(model.net.new_variables(bins.span, possible))
        for load in map(Variable, loads):
            model.require(Call("or", (Call("eq", (load, 0)), model.passes(load, c.condition))))
        _post_loads(model, items, c.sizes, loads, bins.low)


@translates
def listed_bins(model: Model, c: BinLoads) -> None:
    items = model.variables(c.bins)
    if min(c.sizes) >= 0 and sum(c.sizes) < BEYOND:
        possible = ValueSet.between(0, sum(c.sizes))
        loads = [model.result(condition, possible) for condition in c.conditions]
        _post_loads(model, items, c.sizes, loads, c.start_index)
        return
    for x in items:
        confine_index(model, x, c.start_index, len(c.conditions))
    for number, condition in enumerate(c.conditions, c.start_index):
        _post_sum(model, items, c.sizes, number, condition)
