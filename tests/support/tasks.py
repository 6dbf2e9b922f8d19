"""Random tasks for the tests of scheduling."""

from itertools import combinations

from hypothesis import strategies as st

from tests.support.filtering import domains_of


def windows_of(most=6):
    """Domains of starts: mostly intervals."""
    intervals = st.builds(lambda low, size: list(range(low, low + size)), st.integers(-2, 4), st.integers(1, most))
    return st.one_of(intervals, intervals, domains_of(-2, 9, 4))


def lengths_of():
    """Mostly one positive value."""
    fixed = st.integers(1, 4).map(lambda length: [length])
    return st.one_of(fixed, fixed, domains_of(-1, 4, 2))


def subsets(items):
    return [list(part) for size in range(1, len(items) + 1) for part in combinations(items, size)]
