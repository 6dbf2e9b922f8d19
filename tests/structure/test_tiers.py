import numpy as np
import pytest

from xcsp_solver.problem.domain_table import DomainTable
from xcsp_solver.problem.value_set import ValueSet
from xcsp_solver.structure.tiers import heavy_terms


@pytest.mark.parametrize(
    ("weights", "step", "tiers"),
    [
        ([3, 100, 1, -100], 1, [[1, 3]]),
        ([1, 10**6, 10**4, 100], 1, [[1], [1, 2], [1, 2, 3]]),
        ([1, 5, 25, 100], 1, []),
        ([1, 100, 100, 100], 50, []),  # the light term's values lie far apart
    ],
)
def test_tiers_are_cut_where_the_steps_jump(weights, step, tiers):
    domains = DomainTable([ValueSet.of([0, step, 2 * step]), *[ValueSet.between(0, 3)] * 3])
    assert [terms.tolist() for terms in heavy_terms(domains, np.arange(4), np.array(weights))] == tiers
