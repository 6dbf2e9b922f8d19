"""The oracle of the tests: every assignment, through the checker."""

from collections.abc import Iterator
from itertools import product

from xcsp_parser.instance import Instance
from xcsp_solver.check import check_solution


def solutions(instance: Instance) -> Iterator[tuple[tuple[int, ...], int | None]]:
    """Each solution over all the declared variables, in lexicographic order, with its cost (None for a CSP)."""
    values = [
        [value for low, high in domain.intervals for value in range(low, high + 1)] for domain in instance.domains
    ]
    for assignment in product(*(values[position] for position in instance.domain_of)):
        verdict = check_solution(instance, assignment)
        if verdict.valid:
            yield assignment, verdict.cost
