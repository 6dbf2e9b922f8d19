"""How large the numbers of an instance are."""

from dataclasses import dataclass

from tests.differential.terms import LARGEST

WIDEST = 2**52  # of a term that CP-SAT is given, so that it has room for sums
# On either side of the sizes at which the solver changes algorithm.
SPANS = (2, 3, 5, 8, 13, 33, 66, 130, 260, 520, 1030, 4090, 4100, 17_000, 70_000, 1_100_000, 2**33)
SMALL_SPANS = SPANS[1:5]
EDGES = (2**31, 2**31, 2**32, 2**36, 2**37, 2**37, 2**38, 2**41, 2**53, 2**60, 2**61, LARGEST, LARGEST, LARGEST)
SMALL_FACTORS = (1, 1, 3, 20, 1000, 10**6)
LARGE_FACTORS = (1, 1, 1, 3, 20, 2**31, 2**37, 2**45, 2**57, LARGEST)


@dataclass(frozen=True)
class Scale:
    factors: tuple = SMALL_FACTORS  # a constraint draws one, as the limit on its coefficients
    reaches: tuple = SPANS[:-1]  # of a domain around a planted result
    longest: int = 10**6  # of a list
    suits_cp_sat: bool = True  # no term is wider than WIDEST
    may_overflow: bool = False  # a term may pass LARGEST under the declared bounds, which excuses a refusal


def legal(number):
    return max(-LARGEST, min(number, LARGEST))


def near_edge(r, edges=EDGES):
    return legal(r.choice((1, -1)) * r.choice(edges) + r.randint(-2, 2))


def start_across_edge(r, span):
    """Of `span` values that include an edge, or that end at the last legal value."""
    return max(-LARGEST, min(near_edge(r) - r.randrange(span), LARGEST - span + 1))
