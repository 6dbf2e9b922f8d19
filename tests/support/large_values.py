"""Values around the magnitudes at which representations change."""

from hypothesis import strategies as st

LARGEST = 2**62 - 1
LANDMARKS = (0, 2**20, 2**31, 2**36, 2**37, 2**53, 2**61, LARGEST)


def near(landmark, sign, step):
    return sign * min(landmark + step, LARGEST)


large_values = st.builds(near, st.sampled_from(LANDMARKS), st.sampled_from([1, -1]), st.integers(-3, 3))


def large_value(random):
    return near(random.choice(LANDMARKS), random.choice((1, 1, -1)), random.randint(-3, 3))


def large_domain(random, most=3):
    """A few values close together, or far apart."""
    centre = large_value(random)
    if random.random() < 0.5:
        return sorted({max(min(centre + random.randint(-2, 2), LARGEST), -LARGEST) for _ in range(most)})
    return sorted({random.choice((large_value(random), random.randint(-3, 3))) for _ in range(most)})
