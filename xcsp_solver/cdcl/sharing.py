"""Clauses for and from other engines that began with the same formula.

Simplification only projects the models, so a clause that one engine derives holds in any other that has its variables.
A parcel is a row of clauses, each as its glue, its size and its literals.
"""

from xcsp_solver.cdcl.analysis import fresh_tag
from xcsp_solver.cdcl.clauses import derive, gather, unmark_literals
from xcsp_solver.cdcl.state import Solver
from xcsp_solver.jit import Ints32, entry, kernel

MAX_GLUE, MAX_SIZE = 4, 30
PARCEL_WORDS = 20_000


@kernel
def offer(s: Solver) -> None:
    """The clause that has just been learnt."""
    if s.glue <= MAX_GLUE and s.size <= MAX_SIZE and s.parcel_top + 2 + s.size <= s.parcel_capacity:
        s.parcel[s.parcel_top], s.parcel[s.parcel_top + 1] = s.glue, s.size
        for i in range(s.size):
            s.parcel[s.parcel_top + 2 + i] = s.literals[i]
        s.parcel_top += 2 + s.size


@entry
def take_parcel(s: Solver, parcel: Ints32, words: int) -> None:
    """At the root. Collect afterwards."""
    start = 0
    while start < words:
        glue, end = parcel[start], start + 2 + parcel[start + 1]
        s.size, is_open = 0, True
        for k in range(start + 2, end):
            is_open = is_open and not s.variables[parcel[k] >> 1].is_gone and gather(s, parcel[k])
        unmark_literals(s)
        if is_open:
            derive(s, fresh_tag(glue + 1))  # so that it must serve to be kept
        start = end
    s.work += 3 * words
