"""The tiers of an objective: priorities that the modeller has written as weights of very different sizes."""

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.problem.domain_table import DomainTable

TIER_RATIO = 16  # between the least step of a tier and the greatest of the next
MOST_TIERS = 4


def heavy_terms(domains: DomainTable, variables: Ints, weights: Ints) -> list[Ints]:
    """For each tier but the lightest: the positions of its terms and of all the heavier ones. The heaviest is first.

    The step of a term is its weight times the mean distance between two neighbouring values of its variable.
    """
    unfixed = np.flatnonzero(domains.sizes[variables] > 1)
    terms = variables[unfixed]
    steps = np.abs(weights[unfixed]) * ((domains.highs[terms] - domains.lows[terms]) / (domains.sizes[terms] - 1))
    order = np.argsort(-steps, kind="stable")
    ends = 1 + np.flatnonzero(steps[order[:-1]] >= TIER_RATIO * steps[order[1:]])
    return [unfixed[order[:end]] for end in ends[: MOST_TIERS - 1].tolist()]
