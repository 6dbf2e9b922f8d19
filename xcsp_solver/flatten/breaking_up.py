"""A problem for clause learning and the LP. They need names for the parts of what MAC filters as a whole."""

from collections.abc import Iterator
from functools import partial

from xcsp_parser.errors import UnsupportedError
from xcsp_solver.engine.atoms import EQ, LE, negate
from xcsp_solver.flatten.batches import Batch
from xcsp_solver.flatten.distances import bound_distances
from xcsp_solver.flatten.flattener import Flattener
from xcsp_solver.flatten.groups import post_batch, suits_table
from xcsp_solver.flatten.n_values import post_n_values
from xcsp_solver.problem.forms import scaled
from xcsp_solver.problem.normal import normalise
from xcsp_solver.problem.problem import Group, Problem
from xcsp_solver.problem.relations import Distance, Listed, NValues
from xcsp_solver.problem.sums import MODERATE, forms_of, opposite_rows
from xcsp_solver.problem.terms import is_predicate

MAX_VALUES_FILTERED = 256  # past it, the bounds serve alone


def broken_up(whole: Problem) -> Problem:
    """It has the same solutions, and may have further variables."""
    if not any(map(_has_parts, whole.groups)):
        return whole
    flat = Flattener(whole.copy(), None)
    _recall_tests(flat)
    flat.problem.groups = [kept for group in whole.groups for kept in _break_up(flat, group)]
    flat.flush()
    flat.problem.rewrite_groups(Distance, partial(_break_up_distances, flat))
    flat.flush()
    normalise(flat.problem)
    return flat.problem


def _has_parts(group: Group) -> bool:
    relation = group.relation
    return isinstance(relation, Distance | NValues) or (isinstance(relation, Listed) and relation.predicate is not None)


def _recall_tests(flat: Flattener) -> None:
    """The comparisons that have an atom already."""
    rows = flat.problem.rows[opposite_rows(flat.problem).exact_pairs()[0]]
    for form, kind, guard in zip(forms_of(rows), rows.kinds.tolist(), rows.guards.tolist(), strict=True):
        flat.tests[kind, form.key()] = guard
        if kind != EQ:
            flat.tests[LE, scaled(form, -1, 1).key()] = negate(guard)


def _break_up(flat: Flattener, group: Group) -> Iterator[Group]:
    """Yields what stays whole."""
    relation, scopes, origins = group
    if isinstance(relation, NValues):
        for flat.origin, (*variables, result) in zip(origins.tolist(), scopes.tolist(), strict=True):
            post_n_values(flat, variables, result, relation.excepted)
    elif not (isinstance(relation, Listed) and _break_up_predicate(flat, relation, group)):
        yield group


def _break_up_distances(flat: Flattener, relation: Distance, group: Group) -> Iterator[Group]:
    is_moderate = flat.domains.magnitudes(group.scopes).max(axis=1) < MODERATE
    bound_distances(flat, group.part(is_moderate))
    yield group.part(~is_moderate | (flat.domains.sizes[group.scopes].max(axis=1) <= MAX_VALUES_FILTERED))


def _break_up_predicate(flat: Flattener, relation: Listed, group: Group) -> bool:
    template, batch = relation.predicate, Batch(group.scopes, [True] * group.scopes.shape[1], group.origins)
    if template is None or not is_predicate(template) or suits_table(flat, batch.first(flat, template)):
        return False
    try:
        post_batch(flat, template, batch)
    except UnsupportedError:  # the bounds of a part pass 62 bits, although its values do not
        return False
    return True
