"""Posting list[index] = result, as clauses or as the propagator that suits the list."""

from collections.abc import Sequence

import numpy as np

from xcsp_parser.constraints import Rank
from xcsp_solver.engine.atoms import EQ, GE, LE, NE, make_atom, make_atoms, negate
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints
from xcsp_solver.model.context import Model
from xcsp_solver.model.relaxation.notes import Function, Selection, noted_otherwise
from xcsp_solver.propagators.element.constants import ConstantElement, ConstantList
from xcsp_solver.propagators.element.variables import Element

CLAUSE_BUDGET = 1_000_000  # over all the element constraints of a network; about 100 MB
# A larger result is mostly a time or a cost: its holes seldom prune, and make long nogoods.
MAX_VALUES_WHEN_LEARNING = 256
MAX_VALUES = 4096
MAX_ENCODED_ITEMS = 4096  # the values of a larger index share watch lists, too many for each


def confine_index(model: Model, index: int, start: int, count: int) -> None:
    model.net.restrict(index, ValueSet.between(start, start + count - 1))
    model.net.request_bitset(index)


def selectable_positions(model: Model, index: int, start: int, count: int) -> Ints:
    """Keep an index within a list, and return the positions that it can select."""
    confine_index(model, index, start, count)
    return model.domain(index).values - start


def union_of(model: Model, variables: Sequence[int]) -> ValueSet:
    domains = {model.domain(x) for x in variables}
    return domains.pop() if len(domains) == 1 else ValueSet.of_runs(run for domain in domains for run in domain.runs)


def filters_values(model: Model, result: int) -> bool:
    most = MAX_VALUES_WHEN_LEARNING if model.learning else MAX_VALUES
    return model.domain(result).size <= most and model.net.request_bitset(result)


def post_element(model: Model, variables: Sequence[int], index: int, result: int, start: int = 0) -> None:
    selectable = [
        variables[position] for position in selectable_positions(model, index, start, len(variables)).tolist()
    ]
    if all(model.domain(x).size == 1 for x in selectable):
        post_constant_element(model, np.array([model.domain(x).low for x in variables]), index, result, start)
        return
    model.net.restrict(result, union_of(model, selectable))
    target = model.domain(result)
    if target.size > 1 or not post_selected_atom(model, variables, index, start, EQ, target.low):
        if model.notes:
            model.notes.selections.append(Selection(result, variables, index, start))
        model.net.post(Element(variables, index, result, start, filters_values(model, result)))


def post_selected_atom(model: Model, variables: Sequence[int], index: int, start: int, kind: int, value: int) -> bool:
    """Post `variables[index] kind value` as one clause per item, if that is affordable."""
    positions = selectable_positions(model, index, start, len(variables))
    if not _affords_clauses(model, index, len(positions)):
        return False
    items = np.array(variables, np.int64)[positions]
    model.net.add_clauses(np.column_stack([make_atoms(index, NE, positions + start), make_atoms(items, kind, value)]))
    return True


def post_ranked_match(model: Model, matches: Sequence[int], index: int, start: int, rank: Rank) -> None:
    """The index is the position of the first, or the last, of the atoms that is true."""
    confine_index(model, index, start, len(matches))
    for position, match in enumerate(matches, start):
        model.net.add_clause((make_atom(index, NE, position), match))
        model.net.add_clause((negate(match), make_atom(index, LE if rank == "first" else GE, position)))


def post_constant_element(model: Model, values: Ints, index: int, result: int, start: int = 0) -> None:
    positions = selectable_positions(model, index, start, len(values))
    if index == result:
        model.net.restrict(index, ValueSet.of(positions[values[positions] == positions + start] + start))
        return
    positions = positions[model.domain(result).has(values[positions])]
    model.net.restrict(index, ValueSet.of(positions + start))
    model.net.restrict(result, ValueSet.of(values[positions]))
    target = model.domain(result)
    if target.size == 1:
        return
    if model.notes:
        model.notes.functions.append(Function(result, index, positions + start, values[positions]))
    by_values = model.net.request_bitset(result)
    if (
        model.learning
        and by_values
        and len(positions) <= MAX_ENCODED_ITEMS
        and _affords_clauses(model, index, len(positions) + target.size)
    ):
        with noted_otherwise(model.notes):
            _encode_function(model, index, positions + start, result, values[positions])
        return
    key = (ConstantList, values.tobytes())
    if key not in model.shared:
        model.shared[key] = ConstantList(values)
    model.net.post(ConstantElement(model.shared[key], index, result, start, by_values))


def _affords_clauses(model: Model, index: int, count: int) -> bool:
    return model.net.has_bitset(index) and model.affords("element clauses", count, CLAUSE_BUDGET)


def _encode_function(model: Model, index: int, arguments: Ints, result: int, images: Ints) -> None:
    """Each argument implies its image, each image needs an argument, and bounds imply bounds."""
    model.net.add_clauses(np.column_stack([make_atoms(index, NE, arguments), make_atoms(result, EQ, images)]))
    order = np.argsort(images, kind="stable")
    distinct, firsts, counts = np.unique(images[order], return_index=True, return_counts=True)
    supports = np.insert(make_atoms(index, EQ, arguments[order]), firsts, make_atoms(result, NE, distinct))
    model.net.add_clauses(supports, counts + 1)
    for step, escape in ((1, GE), (-1, LE)):
        for extreme, kind in ((np.minimum, GE), (np.maximum, LE)):
            bounds = extreme.accumulate(images[::step])
            moves = np.flatnonzero(np.diff(bounds))
            beyond = make_atoms(index, escape, arguments[::step][moves + 1])
            model.net.add_clauses(np.column_stack([beyond, make_atoms(result, kind, bounds[moves])]))
