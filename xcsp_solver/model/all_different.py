"""Posting allDifferent, stated or inferred."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from xcsp_solver.engine.atoms import BEYOND, EQ, make_atoms
from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.relaxation.notes import Different, noted_otherwise
from xcsp_solver.propagators.different.matching import DifferentMatching
from xcsp_solver.propagators.different.values import DifferentValues, Items

MAX_MATCHED_SPAN = 1 << 14
MAX_MATCHED_WORDS = 1 << 16  # items times the words of their values
PERMUTATION_ATOM_BUDGET = 3_000_000
SMALLEST_CLIQUE = 4
CLIQUE_STEPS = 300_000  # about 0.2 s
MAX_CLIQUE_EDGES = 300_000


def post_all_different(
    model: Model, variables: Sequence[int], excepted: Collection[int] = (), offsets: Sequence[int] | None = None
) -> None:
    """On `variables[i] + offsets[i]`, none of which may pass 62 bits."""
    pairs = Counter(zip(variables, offsets or [0] * len(variables), strict=True))
    excepted = [value for value in excepted if abs(value) < BEYOND]
    for (x, offset), times in pairs.items():
        model.net.request_bitset(x)
        if times > 1:
            model.net.restrict(x, ValueSet.of(excepted).shifted(-offset))
    if len(pairs) > 1:
        items = Items([x for x, _ in pairs], [offset for _, offset in pairs], excepted)
        model.net.post(DifferentValues(items))
        if model.notes:
            model.notes.different.append(Different([x for x, _ in pairs], [offset for _, offset in pairs], excepted))
        _post_hall_reasoning(model, items)


def _post_hall_reasoning(model: Model, items: Items) -> None:
    variables, offsets = items.variables.tolist(), items.offsets.tolist()
    domains = {(model.domain(x), offset) for x, offset in zip(variables, offsets, strict=True)}
    values = ValueSet.of_runs(run for domain, offset in domains for run in domain.shifted(offset).runs)
    if not items.excepted_count and values.size < items.count:
        raise Unsatisfiable
    if items.count < 3 or values.span > MAX_MATCHED_SPAN or not all(map(model.net.has_bitset, variables)):
        return
    is_permutation = not items.excepted_count and values.size == items.count
    if model.learning and is_permutation and model.affords("taken", items.count**2, PERMUTATION_ATOM_BUDGET):
        with noted_otherwise(model.notes):
            model.net.add_clauses(make_atoms(np.array(variables), EQ, values.values[:, None] - np.array(offsets)))
    words = items.count * (values.span // 64 + 1)
    if words <= MAX_MATCHED_WORDS:
        model.net.post(DifferentMatching(items, values.low, values.high, thrifty=model.learning))


def post_cliques(model: Model) -> None:
    """Cover the ≠ between variables with greedy cliques, and reason on those that could run short of values."""
    if not model.different_pairs or sum(map(len, model.different_pairs)) > MAX_CLIQUE_EDGES:
        return
    neighbours: dict[int, set[int]] = {}
    for x, y in np.concatenate(model.different_pairs).tolist():
        neighbours.setdefault(x, set()).add(y)
        neighbours.setdefault(y, set()).add(x)
    uncovered = {x: set(others) for x, others in neighbours.items()}
    steps = CLIQUE_STEPS
    for seed in sorted(neighbours, key=lambda x: -len(neighbours[x])):
        while steps > 0 and len(uncovered[seed]) >= SMALLEST_CLIQUE - 1:
            clique, candidates = [seed], neighbours[seed]
            while candidates:
                steps -= len(candidates)
                clique.append(max(candidates, key=lambda x: (x in uncovered[seed], len(neighbours[x]), -x)))
                candidates = candidates & neighbours[clique[-1]]
            fresh = sum(len(uncovered[x].intersection(clique)) for x in clique)
            for x in clique:
                uncovered[x].difference_update(clique)
            size, smallest = len(clique), min(model.domain(x).size for x in clique)
            if size >= SMALLEST_CLIQUE and 4 * size >= 3 * smallest and 2 * fresh >= size * (size - 1):
                _post_hall_reasoning(model, Items(clique, [0] * size))
                if model.notes:
                    model.notes.different.append(Different(clique, [0] * size, ()))
