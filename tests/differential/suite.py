"""The seeds of the short run."""

from tests.differential.shapes import WEIGHTS

SEEDS_PER_WEIGHT = 5
CASES = [(shape.__name__, seed) for shape, weight in WEIGHTS.items() for seed in range(SEEDS_PER_WEIGHT * weight)]
