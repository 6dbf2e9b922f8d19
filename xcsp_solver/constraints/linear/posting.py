"""Choosing the propagators for linear rows, by their kind, their size and whether they have a guard."""

import numpy as np

from xcsp_solver.constraints.linear.at_most import SumAtMost
from xcsp_solver.constraints.linear.binary_not_equal import NotEqual
from xcsp_solver.constraints.linear.difference import Difference
from xcsp_solver.constraints.linear.equations import filter_values, post_pairs
from xcsp_solver.constraints.linear.not_equal import SumNotEqual
from xcsp_solver.constraints.linear.ternary import TernaryAtMost
from xcsp_solver.constraints.scheduling.orders import TaskOrder
from xcsp_solver.engine.encoder import Encoder
from xcsp_solver.engine.postings import Watched
from xcsp_solver.engine.state import ON_ANY, ON_MAX, ON_MIN
from xcsp_solver.jit import Ints, Records
from xcsp_solver.problem.atoms import EQ, LE, NE, atom_variables, negations
from xcsp_solver.problem.blocks import Rows
from xcsp_solver.problem.normal import tidied_rows
from xcsp_solver.problem.sums import Opposites, are_differences, difference_ends, negated
from xcsp_solver.structure.supply import HasResource


def encode_orders(enc: Encoder, opposites: Opposites) -> Ints:
    """Post the pairs of rows that order two tasks by a Boolean, and return those rows."""
    rows = enc.problem.rows
    is_order = are_differences(rows) & (rows.kinds == LE) & enc.domains.are_boolean(atom_variables(rows.guards))
    firsts, seconds = (side[is_order[opposites.firsts]] for side in opposites[:2])
    if len(orders := rows[firsts]):
        (x, y), x_length, y_length = difference_ends(orders), -orders.limits, -rows.limits[seconds]
        fields = {"x": x, "x_length": x_length, "y": y, "y_length": y_length}
        enc.net.post_copies(TaskOrder(), orders.origins, order=atom_variables(orders.guards), **fields)
        if any(isinstance(group.relation, HasResource) for group in enc.problem.groups):  # it may share the Booleans
            keys = np.where(x < y, [x, x_length, y, y_length], [y, y_length, x, x_length]).T.tolist()
            enc.fixed_orders.update(zip(map(tuple, keys), (orders.guards ^ (x > y)).tolist(), strict=True))
    return np.concatenate([firsts, seconds])


def encode_rows(enc: Encoder, opposites: Opposites, ordered: Ints) -> None:
    """Post every row but the `ordered` ones, which `encode_orders` has posted."""
    if not len(rows := enc.problem.rows):
        return
    is_pair, is_guarded = are_differences(rows), rows.guards != enc.true
    is_left, has_opposite = np.ones(len(rows), np.bool_), np.zeros(len(rows), np.bool_)
    is_test = is_pair[opposites.firsts] & (rows.kinds[opposites.firsts] == EQ)
    is_left[ordered] = is_left[opposites.seconds[is_test]] = False
    has_opposite[opposites.firsts[is_test]] = True
    equal, different = is_left & (rows.kinds == EQ), is_left & (rows.kinds == NE)

    if len(pairs := rows[equal & is_pair]):
        post_pairs(enc, pairs, pairs.guards, np.ones(len(pairs), np.bool_), has_opposite[equal & is_pair])
    if len(pairs := rows[different & is_pair & is_guarded]):
        post_pairs(enc, pairs, negations(pairs.guards), np.zeros(len(pairs), np.bool_), np.ones(len(pairs), np.bool_))
    if len(pairs := rows[different & is_pair & ~is_guarded]):
        x, y = difference_ends(pairs)
        enc.net.post_copies(NotEqual(), pairs.origins, x=x, y=y, offset=pairs.limits)
    _post_different(enc, rows[different & ~is_pair])

    bounds = rows[is_left & (rows.kinds == LE)]
    if len(equations := rows[equal & ~is_pair]):
        halves = equations[~filter_values(enc, equations)].changed(kinds=LE)
        halves, clauses = tidied_rows(enc.problem, halves + negated(halves))
        enc.add_clauses(clauses)
        bounds += halves
    post_at_most(enc, bounds)


def _post_different(enc: Encoder, rows: Rows) -> None:
    columns = (column.tolist() for column in (rows.origins, rows.limits, rows.guards))
    members = zip(rows.lists(rows.variables), rows.lists(rows.weights), *columns, strict=True)
    for variables, weights, enc.net.constraint, limit, guard in members:
        enc.net.post(SumNotEqual(variables, weights, limit, guard))


def post_at_most(enc: Encoder, rows: Rows) -> None:
    is_plain = are_differences(rows) & (rows.guards == enc.true)
    if len(short := rows[~is_plain & (rows.sizes <= 3)]):
        _post_short(enc, short)
    if len(long := rows[rows.sizes > 3]):
        _post_long(enc, long)
    if len(pairs := rows[is_plain]):
        x, y = difference_ends(pairs)
        enc.net.post_copies(Difference(), pairs.origins, x=x, y=y, gap=-pairs.limits)


def _post_short(enc: Encoder, rows: Rows) -> None:
    """Inequalities of up to three terms, padded to three."""
    # The padding differs from the variable of `enc.true`, since a repeat would void idempotence.
    variables, weights = np.full((len(rows), 3), enc.constant(1)), np.zeros((len(rows), 3), np.int64)
    places = rows.owners, np.arange(len(rows.variables)) - rows.starts[rows.owners]
    variables[places], weights[places] = rows.variables, rows.weights
    copies, guard_variables = Records.copies(TernaryAtMost(), len(rows)), atom_variables(rows.guards)
    copies.fill(**dict(zip("xyzabc", (*variables.T, *weights.T), strict=True)))
    copies.fill(guard_variable=guard_variables, limit=rows.limits, guard=rows.guards)
    changes = np.column_stack([np.where(weights > 0, ON_MIN, ON_MAX), np.full(len(rows), ON_ANY)])
    enc.net.post_batch(copies, rows.origins, Watched.of_scopes(np.column_stack([variables, guard_variables]), changes))


def _post_long(enc: Encoder, rows: Rows) -> None:
    """Longer inequalities, with the terms that can vary most first."""

    def reaches(rows: Rows) -> Ints:
        return np.abs(rows.weights) * (enc.domains.spans(rows.variables) - 1)

    rows = rows.reordered(-reaches(rows))
    copies = Records.copies(SumAtMost([(0, 0, 1)], 0, enc.true), len(rows))
    runs = {"variables": rows.variables, "coefficients": rows.weights, "reaches": reaches(rows)}
    for name, cells in (*runs.items(), ("counted", np.zeros_like(rows.weights))):
        copies.point_at_runs(name, cells, rows.starts)
    words = (rows.sizes + 63) >> 6
    for name in ("closed", "risen"):
        copies.point_at_runs(name, np.zeros(words.sum(), np.int64), np.cumsum(words) - words)
    copies.fill(count=rows.sizes, limit=rows.limits, guard=rows.guards, slack=rows.limits)
    watched = Watched.of_runs(rows.sizes, rows.variables, np.where(rows.weights > 0, ON_MIN, ON_MAX))
    enc.net.post_batch(copies, rows.origins, watched.each_with(atom_variables(rows.guards), ON_ANY))
