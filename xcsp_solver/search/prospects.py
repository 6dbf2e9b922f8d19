"""Estimates of how far a search is towards a result, for `Search.progress`."""

from collections import deque

CLOSE_GAP = 0.03  # at such a relative gap, branch and bound is usually about to end
# Clause learning has this progress at this glue and this relative gap. Its glue is projected so many doublings ahead.
USUAL_PROGRESS, LOW_GLUE, WIDE_GAP, GLUE_DOUBLINGS = 0.2, 9, 0.35, 2
MOST_BY_GLUE = 0.35  # glue is a weak sign
UNSOLVED_PROGRESS = 0.07  # of a search that is good at finding a first solution, until there is one
FRESH_WORK = 100_000_000  # a head start, so that no search goes stale at once


def progress_by_gap(gap: float) -> float:
    return (CLOSE_GAP / max(gap, CLOSE_GAP)) ** 2


class Trend:
    """A quantity that changes as a search works. Its steps get ever harder, so work counts in doublings."""

    def __init__(self) -> None:
        self._history: deque[tuple[int, float]] = deque()  # the work, and the quantity then

    def change(self, work: int, now: float) -> float:
        """Note the quantity, and return by how much it has changed in each of the last two doublings of the work."""
        self._history.append((work, now))
        while len(self._history) > 1 and self._history[1][0] <= work // 4:
            self._history.popleft()
        return (now - self._history[0][1]) / 2


def progress_by_bound(gap: float, rise: float) -> float:
    """For a search whose bound rises by so much each time that its work doubles."""
    return 0.5 ** (max(gap, 0) / rise) if rise > 0 else 0


def progress_by_glue(glue: float, change: float, gap: float) -> float:
    """For clause learning. It seldom ends while its glue is high or rising, or while the relative gap is wide."""
    expected = max(glue + GLUE_DOUBLINGS * change, LOW_GLUE)
    by_gap = WIDE_GAP / max(gap, CLOSE_GAP)
    return min(USUAL_PROGRESS * (LOW_GLUE / expected) ** 2 * min(by_gap, by_gap**2), MOST_BY_GLUE)


class Freshness:
    """For a search for solutions: the longer it has worked since the best cost last fell, the less it expects."""

    def __init__(self) -> None:
        self._best: int | None = None
        self._since = 0

    def at(self, work: int, best: int) -> float:
        """From 1, when the cost has just fallen, towards 0. It compares the work up to then with all the work."""
        if best != self._best:
            self._best, self._since = best, work
        return ((self._since + FRESH_WORK) / (work + FRESH_WORK)) ** 2
