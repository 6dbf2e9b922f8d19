from dataclasses import dataclass

MOST_COUNTED = 500


@dataclass(frozen=True)
class Finding:
    """What an oracle makes of a problem."""

    is_complete: bool = False  # the solution is optimal, or there is none; when counting, the count is exact
    values: list | None = None  # the best solution found
    count: int = 0  # of the solutions seen, when counting
