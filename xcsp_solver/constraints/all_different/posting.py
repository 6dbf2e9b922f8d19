"""Posting `allDifferent`: value elimination always, and matching where the values lie close enough together.

When learning, a permutation also gets a clause for each value, which says that some variable takes it.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from xcsp_solver.constraints.all_different.matching import DifferentMatching
from xcsp_solver.constraints.all_different.relation import AllDifferent
from xcsp_solver.constraints.all_different.values import DifferentValues, Items
from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.jit import Ints
from xcsp_solver.problem.atoms import EQ, make_atoms
from xcsp_solver.problem.errors import Unsatisfiable
from xcsp_solver.problem.value_set import ValueSet
from xcsp_solver.problem.vectors import NOTHING

MAX_MATCHED_SPAN = 1 << 14
MAX_MATCHED_WORDS = 1 << 16  # items times the words of their values
PERMUTATION_ATOM_BUDGET = 3_000_000
FEWEST_SPARSE, SPARSENESS = 500, 30  # items, and how many times more they are than the values of one


def post_all_different(enc: Encoder, variables: Sequence[int], relation: AllDifferent | None = None) -> None:
    relation = relation or AllDifferent((0,) * len(variables))
    pairs, excepted = Counter(zip(variables, relation.offsets, strict=True)), sorted(relation.excepted)
    for (x, offset), times in pairs.items():
        enc.net.request_bitset(x)
        if times > 1:
            enc.net.restrict(x, ValueSet.of(excepted).shifted(-offset))
    if len(pairs) > 1:
        items = Items([x for x, _ in pairs], [offset for _, offset in pairs], excepted)
        values, holders = _sparse_values(enc, items)
        if not relation.is_implied:
            enc.net.post(DifferentValues(items, values, holders))
        _post_hall_reasoning(enc, items, ValueSet.of(values) if len(values) else _all_values(enc, items))


def _sparse_values(enc: Encoder, items: Items) -> tuple[Ints, Ints]:
    """Each value of each item, and that item, if a value is shared by only a few of many items. Otherwise none."""
    if items.count < FEWEST_SPARSE or enc.domains.sizes[items.variables].mean() > items.count / SPARSENESS:
        return NOTHING, NOTHING
    holders, values = enc.domains.listed(np.asarray(items.variables))
    return values + np.asarray(items.offsets)[holders], holders


def _all_values(enc: Encoder, items: Items) -> ValueSet:
    domains = set(zip(map(enc.domain, items.variables.tolist()), items.offsets.tolist(), strict=True))
    return ValueSet.of_runs(run for domain, offset in domains for run in domain.shifted(offset).runs)


def _post_hall_reasoning(enc: Encoder, items: Items, values: ValueSet) -> None:
    variables, offsets = items.variables.tolist(), items.offsets.tolist()
    if not items.excepted_count and values.size < items.count:
        raise Unsatisfiable
    if items.count < 3 or values.span > MAX_MATCHED_SPAN or not all(map(enc.net.has_bitset, variables)):
        return
    is_permutation = not items.excepted_count and values.size == items.count
    if enc.learning and is_permutation and enc.budgets.affords("taken", items.count**2, PERMUTATION_ATOM_BUDGET):
        enc.net.add_clauses(make_atoms(np.array(variables), EQ, values.values[:, None] - np.array(offsets)))
    words = items.count * (values.span // 64 + 1)
    if words <= MAX_MATCHED_WORDS:
        enc.net.post(DifferentMatching(items, values.low, values.high, throttled=enc.learning))
