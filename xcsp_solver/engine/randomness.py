"""Random numbers for kernels, by SplitMix64 (Steele, Lea and Flood 2014), so that a seed fixes the search."""

from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import kernel, shift_left, shift_right, wrapping_product

GOLDEN_GAMMA = 0x9E3779B97F4A7C15 - 2**64
FIRST_MIXER = 0xBF58476D1CE4E5B9 - 2**64
SECOND_MIXER = 0x94D049BB133111EB - 2**64


@kernel
def mix(word: int) -> int:
    """Also a good hash of a word."""
    word = wrapping_product(word ^ shift_right(word, 30), FIRST_MIXER)
    word = wrapping_product(word ^ shift_right(word, 27), SECOND_MIXER)
    return word ^ shift_right(word, 31)


@kernel
def _word_at(state: int) -> int:
    return mix(wrapping_product(state, GOLDEN_GAMMA))


@kernel
def fraction_at(state: int) -> float:
    """Successive states give independent ones."""
    return shift_right(_word_at(state), 11) / 2.0**53


@kernel
def random_below(e: Engine, limit: int) -> int:
    e.random_state += 1
    return shift_right(_word_at(e.random_state), 1) % limit


@kernel
def random_fraction(e: Engine) -> float:
    e.random_state += 1
    return fraction_at(e.random_state)


def seed_engine(e: Engine, seed: int) -> None:
    e.random_state = shift_right(mix(shift_left(seed, 0)), 2)
