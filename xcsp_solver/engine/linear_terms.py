"""One term `a * x` of a sum that is bounded from above."""

from xcsp_solver.engine.domains import max_of, min_of
from xcsp_solver.engine.pruning import set_max, set_min
from xcsp_solver.engine.reasons import because_max, because_min, max_at, min_at
from xcsp_solver.engine.state import ON_MAX, ON_MIN, TWO_VALUED, Engine, Inference
from xcsp_solver.jit import kernel


def raising_change(coefficient: int) -> int:
    """The change of a variable that raises its term."""
    return ON_MIN if coefficient > 0 else ON_MAX


@kernel
def least(e: Engine, a: int, x: int) -> int:
    return a * (min_of(e, x) if a > 0 else max_of(e, x))


@kernel
def least_at(e: Engine, a: int, x: int, time: int) -> int:
    return a * (min_at(e, x, time) if a > 0 else max_at(e, x, time))


@kernel
def reach(e: Engine, a: int, x: int) -> int:
    """How far the term can rise."""
    return abs(a) * (max_of(e, x) - min_of(e, x))


@kernel
def cap(e: Engine, a: int, x: int, slack: int, payload: int) -> None:
    """Let the term rise by `slack` at most, which is not negative."""
    if reach(e, a, x) > slack:
        if a > 0:
            set_max(e, x, min_of(e, x) + (slack if a == 1 else slack // a), payload)
        else:
            set_min(e, x, max_of(e, x) - (slack if a == -1 else slack // -a), payload)


@kernel
def least_denied(a: int, inference: Inference) -> int:
    """The least value of the term among those that an inference rules out."""
    return a * inference.value + abs(a)


@kernel
def because_least(e: Engine, a: int, x: int, time: int, spare: int) -> int:
    """Cite the term's bound, weakened by up to `spare` (slack lifting). Return what is left of that."""
    if e.domains[x].last_event < e.trail.given:
        return spare
    then = least_at(e, a, x, time)
    gain = then - least_at(e, a, x, e.trail.given)
    if gain <= spare:
        return spare - gain
    steps = spare // abs(a) if spare and e.domains[x].form != TWO_VALUED else 0
    if a > 0:
        because_min(e, x, min_at(e, x, time) - steps)
    else:
        because_max(e, x, max_at(e, x, time) + steps)
    return spare - steps * abs(a)
