"""Posting x * y = z."""

from xcsp_solver.engine.atoms import BEYOND
from xcsp_solver.model.context import Model
from xcsp_solver.propagators.arithmetic.product import Product


def product_range(model: Model, x: int, y: int) -> tuple[int, int]:
    first, second = model.domain(x), model.domain(y)
    corners = [a * b for a in (first.low, first.high) for b in (second.low, second.high)]
    return max(min(corners), 0) if x == y else min(corners), max(corners)


def post_product(model: Model, x: int, y: int, z: int, cap: int = BEYOND) -> None:
    """z is neither x nor y. A product beyond ±cap counts as ±cap."""
    model.post_fields(Product, x=x, y=y, z=z, natural=min(model.domain(x).low, model.domain(y).low) >= 0, cap=cap)
