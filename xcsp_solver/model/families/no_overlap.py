"""noOverlap, on tasks and on boxes."""

from itertools import combinations
from math import prod

from xcsp_parser.constraints import NoOverlap
from xcsp_parser.terms import Call, Variable
from xcsp_solver.engine.atoms import BEYOND
from xcsp_solver.model.context import Model
from xcsp_solver.model.registry import translates
from xcsp_solver.model.resources import Box, fits_horizon, post_boxes, post_cumulative, post_disjunctive
from xcsp_solver.model.task_orders import Task
from xcsp_solver.model.terms import call

MIN_BOXES_FOR_CUMULATIVES = 3


def _cross_section(model: Model, sides: Box) -> int:
    if len(sides) == 1:
        return sides[0].length
    if all(side.shortest == side.longest for side in sides):
        return model.constant(prod(side.shortest for side in sides))
    return model.variable(Call("mul", tuple(Variable(side.length) for side in sides)))


def _post_projection(model: Model, boxes: list[Box], dimension: int) -> None:
    """The boxes that one plane cuts must fit in that plane."""
    sections = [[side for axis, side in enumerate(box) if axis != dimension] for box in boxes]
    room = prod(
        max(side.latest + side.longest for side in sides) - min(side.earliest for side in sides)
        for sides in zip(*sections, strict=True)
    )
    if 0 < room * len(boxes) < BEYOND:
        heights = [_cross_section(model, sides) for sides in sections]
        post_cumulative(model, [box[dimension] for box in boxes], heights, model.constant(room))


def _post_pairs(model: Model, boxes: list[Box], zero_ignored: bool) -> None:
    for box, other in combinations(boxes, 2):
        ways = []
        for first, second in (*zip(box, other, strict=True), *zip(other, box, strict=True)):
            length = Variable(first.length)
            ways.append(call("le", call("add", Variable(first.start), length), Variable(second.start)))
            ways += [call("eq", length, 0)] if zero_ignored else []
        model.require(call("or", *ways))


@translates
def no_overlap(model: Model, c: NoOverlap) -> None:
    boxes: list[Box] = [
        [Task.of(model, model.variable(origin), model.variable(length)) for origin, length in zip(*rows, strict=True)]
        for rows in zip(c.origins, c.lengths, strict=True)
    ]
    if c.zero_ignored:
        boxes = [box for box in boxes if not any(side.shortest == side.longest == 0 for side in box)]
    if len(boxes) < 2:
        return
    if not fits_horizon([side for box in boxes for side in box]):
        _post_pairs(model, boxes, c.zero_ignored)
        return
    if len(boxes[0]) == 1:
        post_disjunctive(model, [box[0] for box in boxes], c.zero_ignored)
        return
    post_boxes(model, boxes, c.zero_ignored)
    solid = [box for box in boxes if all(side.shortest >= 0 for side in box)]
    if len(solid) >= MIN_BOXES_FOR_CUMULATIVES:
        for dimension in range(len(boxes[0])):
            _post_projection(model, solid, dimension)
