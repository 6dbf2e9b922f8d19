import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.filtering import ARC, SOUND, check_filtering, domains_of, seeds
from xcsp_solver.constraints.all_different.matching import DifferentMatching
from xcsp_solver.constraints.all_different.values import DifferentValues, Items


def distinct(items, excepted):
    counted = [item for item in items if item not in excepted]
    return len(set(counted)) == len(counted)


@pytest.mark.parametrize("spread", [1, 30])
@given(st.lists(domains_of(-1, 4, 4), min_size=3, max_size=6), st.sets(st.just(0)), st.data(), seeds)
def test_matching(spread, domains, excepted, data, seed):
    offsets = [data.draw(st.integers(-2, 2)) for _ in domains]
    domains = [[spread * value - offset for value in domain] for domain, offset in zip(domains, offsets, strict=True)]

    def post(net):
        items = Items(range(len(domains)), offsets, excepted)
        net.post(DifferentValues(items))
        net.post(DifferentMatching(items, -spread, 4 * spread))

    check_filtering(domains, post, lambda values: distinct(np.add(values, offsets), excepted), ARC, seed)


@pytest.mark.parametrize("is_indexed", [False, True])
@given(st.lists(domains_of(0, 4, 4), min_size=2, max_size=4), st.sets(st.just(1)), st.booleans(), seeds)
def test_fixed_values_go_from_the_others(is_indexed, domains, excepted, wide, seed):
    def spread(current):
        for x, domain in enumerate(current):
            if len(domain) == 1 and domain[0] not in excepted:
                assert all(domain[0] not in other for y, other in enumerate(current) if y != x)

    def post(net):
        index = np.concatenate(domains), np.repeat(np.arange(len(domains)), [*map(len, domains)])
        net.post(DifferentValues(Items(range(len(domains)), [0] * len(domains), excepted), *index[: 2 * is_indexed]))

    check_filtering(domains, post, lambda values: distinct(values, excepted), SOUND if wide else spread, seed, wide)
