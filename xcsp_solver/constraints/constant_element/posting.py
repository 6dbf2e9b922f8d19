"""Posting `element` on a list of integers: a propagator, or when learning, clauses while a budget lasts."""

import numpy as np

from xcsp_solver.constraints.constant_element.propagator import ConstantList, ConstantSelection
from xcsp_solver.constraints.constant_element.relation import ConstantElement
from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.engine.postings import Watched
from xcsp_solver.engine.state import ON_ANY, ON_BOUNDS
from xcsp_solver.jit import Records
from xcsp_solver.problem.atoms import EQ, GE, LE, NE, make_atoms
from xcsp_solver.problem.blocks import Clauses
from xcsp_solver.problem.clausal import stamped
from xcsp_solver.problem.problem import Group, Problem
from xcsp_solver.problem.value_set import ValueSet
from xcsp_solver.problem.vectors import NONE

CLAUSE_BUDGET = 400_000  # over the whole network; with more, missing the cache makes clauses slower than propagators
FEW_ITEMS = 32
MAX_ENCODED_ITEMS = 4096  # the values of a larger index share watch lists, too many for each


def post_constant_elements(enc: Encoder, relation: ConstantElement, group: Group) -> None:
    values, start, is_own = relation.values, relation.start, group.scopes[:, 0] == group.scopes[:, 1]
    if is_own.any():
        indexes = start + np.arange(len(values))
        enc.domains.restrict_all(group.scopes[is_own, 0], ValueSet.of(indexes[values == indexes]))
        group = group.part(~is_own)
    enc.domains.restrict_bounds(group.scopes[:, 1], int(values.min()), int(values.max()))
    have_bitsets, sizes = enc.request_bitsets(group.scopes), enc.domains.sizes[group.scopes]
    most = enc.once(_longest_encoded_list, enc.problem) if enc.learning else 0
    as_clauses = have_bitsets.all(axis=1) & (sizes[:, 0] <= most)
    if as_clauses.any():
        counts = as_clauses * (sizes[:, 0] + sizes.min(axis=1))
        as_clauses &= enc.budgets.affords_each("element clauses", counts, CLAUSE_BUDGET)
        for domain, part in enc.alike(group.part(as_clauses), 0):
            enc.domains.restrict_all(part.scopes[:, 1], enc.memo(_image, relation, domain))
            enc.add_clauses(stamped(enc.memo(_clauses, relation, domain), part))
    if not as_clauses.all():
        _post_propagators(enc, relation, group.part(~as_clauses), have_bitsets[~as_clauses, 1])


def _longest_encoded_list(problem: Problem) -> int:
    """The most values that an index may have, to get clauses. It is low if the budget cannot cover all the lists."""
    items = sum(problem.domains.sizes[group.scopes[:, 0]].sum() for group in problem.groups_of(ConstantElement))
    return MAX_ENCODED_ITEMS if items <= CLAUSE_BUDGET else FEW_ITEMS


def _constants(relation: ConstantElement) -> ConstantList:
    return ConstantList(relation.values.copy())


def _post_propagators(enc: Encoder, relation: ConstantElement, group: Group, by_values: np.ndarray) -> None:
    prototype = ConstantSelection(enc.memo(_constants, relation), 0, 0, relation.start, bool(by_values.any()))
    copies = Records.copies(prototype, len(by_values))
    copies.fill(index=group.scopes[:, 0], result=group.scopes[:, 1], by_values=by_values)
    copies.give_own_arrays("seen")
    changes = np.where(by_values[:, None] | np.array([True, False]), ON_ANY, ON_BOUNDS)
    enc.net.post_batch(copies, group.origins, Watched.of_scopes(group.scopes, changes))


def _clauses(relation: ConstantElement, domain: ValueSet) -> Clauses:
    """A template: each index implies its value, each value needs an index, and bounds imply bounds."""
    index, result, arguments = 0, 1, domain.values
    images = relation.values[arguments - relation.start]
    order = np.argsort(images, kind="stable")
    distinct, firsts, counts = np.unique(images[order], return_index=True, return_counts=True)
    pairs = [(make_atoms(index, NE, arguments), make_atoms(result, EQ, images))]
    for step, escape in ((1, GE), (-1, LE)):
        for extreme, kind in ((np.minimum, GE), (np.maximum, LE)):
            bounds = extreme.accumulate(images[::step])
            moves = np.flatnonzero(np.diff(bounds))
            escapes = make_atoms(index, escape, arguments[::step][moves + 1])
            pairs.append((escapes, make_atoms(result, kind, bounds[moves])))
    supports = np.insert(make_atoms(index, EQ, arguments[order]), firsts, make_atoms(result, NE, distinct))
    binary = Clauses(origins=NONE, atoms=np.concatenate([*map(np.column_stack, pairs)]))
    return binary + Clauses(sizes=counts + 1, origins=NONE, atoms=supports)


def _image(relation: ConstantElement, domain: ValueSet) -> ValueSet:
    return relation.image([domain])
