"""The relaxation of a whole problem, as data."""

from typing import NamedTuple

import numpy as np

from xcsp_solver.engine.state import NONE
from xcsp_solver.jit import Ints
from xcsp_solver.problem.forms import magnitude_of
from xcsp_solver.problem.modules import module_for
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.totals import MAX_EXPANSIONS, objective_terms
from xcsp_solver.search.lp.cuts.cutter import Affine, Separator
from xcsp_solver.search.lp.linearise.blocks import write_blocks
from xcsp_solver.search.lp.linearise.columns import Columns, Layout
from xcsp_solver.search.lp.linearise.matrix import MAX_DRAFT_MAGNITUDE, Matrix, substituted, tidied
from xcsp_solver.search.lp.linearise.sheet import SHARE, VALUE, Sheet
from xcsp_solver.search.lp.linearise.values import write_distribution, write_links
from xcsp_solver.search.lp.simplex.pool import MAX_MAGNITUDE

MAX_ENTRIES = 5_000_000  # in the rows and counts of a problem; each takes about 200 bytes on the way


class Model(NamedTuple):
    """goal = costs · columns + constant."""

    columns: Columns
    matrix: Matrix
    costs: Ints
    constant: int
    goal: int
    separators: list[Separator]


def _write_constraints(sheet: Sheet) -> None:
    write_blocks(sheet)
    readers = [
        (module, group)
        for group in sheet.problem.groups
        if (module := module_for(group.relation, f"{__package__}.relations"))
    ]
    for module, group in sorted(readers, key=lambda reader: hasattr(reader[0], "FOLLOWS")):
        module.linearise(sheet, group.relation, group)


def _without_idle_totals(matrix: Matrix, is_total: np.ndarray, is_needed: np.ndarray) -> Matrix:
    """A total that one row defines, and nothing uses, would only make that row dense."""
    for _ in range(MAX_EXPANSIONS + 1):
        is_idle = is_total & ~is_needed & (np.bincount(matrix.columns, minlength=len(is_total)) == 1)
        matrix = matrix[~matrix.any(is_idle[matrix.columns])]
    return matrix


def model_of(problem: Problem) -> Model | None:
    """None if it would be too large, or say nothing. The objective must be one variable."""
    if problem.objective is None or len(problem.rows.variables) + len(problem.counts.atoms) > MAX_ENTRIES:
        return None
    goal, (total, replaced) = int(problem.objective.variables[0]), problem.memo(objective_terms, problem)
    if magnitude_of(problem.domains, total) >= MAX_DRAFT_MAGNITUDE:
        return None
    sheet = Sheet(problem)
    forms = [sheet.equal(np.array([-total.constant]))]
    sheet.add(forms[0], VALUE, list(total.weights), list(total.weights.values()))
    _write_constraints(sheet)
    for request in sheet.requests:
        forms.append(sheet.equal(np.zeros_like(request.subjects)))
        sheet.add(forms[-1], request.kind, request.subjects)
    for distribution in sheet.distributions:
        write_distribution(sheet, distribution)
    write_links(sheet)
    layout, form_rows = Layout(sheet), np.concatenate(forms, axis=None)
    (draft, is_exact), columns, count = layout.matrix(), layout.columns, len(form_rows)
    if not is_exact[form_rows].all():
        return None
    is_exact[form_rows] = False
    reduced = substituted(draft[np.append(form_rows, np.flatnonzero(is_exact))], count, columns.ranges)
    if reduced is None:
        return None
    # Were the bounds that the relaxation proves fed back to it, all its dual values would become 0.
    is_total = (columns.kinds == VALUE) & np.isin(columns.subjects, [goal, *replaced])
    columns.kinds[is_total] = SHARE
    is_form = np.arange(len(reduced)) < count
    return _compact_model(sheet, columns, is_total, reduced[is_form], tidied(reduced[~is_form], columns.ranges), goal)


def _compact_model(
    sheet: Sheet, columns: Columns, is_total: np.ndarray, forms: Matrix, matrix: Matrix, goal: int
) -> Model | None:
    is_used = np.bincount(forms.columns, minlength=len(is_total)) > 0
    matrix = _without_idle_totals(matrix, is_total, is_used)
    is_used[matrix.columns] = True
    if not forms.sizes[0] or forms.magnitudes(columns.ranges.astype(float)).max() > MAX_MAGNITUDE:
        return None
    numbers, costs = np.cumsum(is_used) - 1, np.zeros(is_used.sum(), np.int64)
    costs[numbers[forms.columns[: forms.sizes[0]]]] = forms.weights[: forms.sizes[0]]
    firsts = np.where(forms.sizes, numbers[forms.columns.take(forms.starts, mode="clip")], NONE)
    affine = np.array([-forms.lows, forms.sums(forms.weights), firsts])[:, 1:]
    parts = np.split(affine, np.cumsum([request.subjects.size for request in sheet.requests], dtype=int), axis=1)
    separators = [request.make(Affine(*part)) for request, part in zip(sheet.requests, parts, strict=False)]
    if not len(matrix) and not separators:
        return None
    matrix = matrix.changed(columns=numbers[matrix.columns])
    return Model(columns.part(is_used), matrix, costs, -int(forms.lows[0]), goal, separators)
