"""How much worse a solution LNS accepts, as in simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983).

The temperature has no natural unit. So it follows a target for the fraction of the rounds that go uphill, which falls
over each cycle from a peak. A cycle that ends where it began raises the peak, and one that ends worse lowers it.
"""

import math

import numpy as np

from xcsp_solver.jit import Ints

STRICT_FRACTION = 0.3  # of the rounds, that demand a better solution
FIRST_PEAK, LOWEST_PEAK, HIGHEST_PEAK, PEAK_RISE, PEAK_FALL = 0.07, 0.005, 0.25, 1.5, 0.7
COLDEST, HOTTEST = (
    0.1,
    3.0,
)  # in units of cost, and in usual gains: far beyond those, the walk would be blind
SPEED, MOST_MISSED = 0.15, 3  # of the temperature's logarithm, for each uphill round too few or too many in a batch
GAIN_WEIGHT = 0.2


class Temperature:
    def __init__(self, aim: int, generator: np.random.Generator) -> None:
        """`aim` is the variable whose value is the cost."""
        self.aim, self.generator = aim, generator
        self.value, self.peak = COLDEST, FIRST_PEAK
        self._log_gain = 0.0  # a moving average over the rounds that improve

    def rises(self, count: int, uphill: float) -> Ints:
        """By how much each of some rounds may raise the cost; -1 if it must lower it."""
        rises = np.minimum(self.generator.exponential(self.value if uphill else 0, count), 2.0**60).astype(np.int64)
        return np.where(self.generator.random(count) < STRICT_FRACTION, -1, rises)

    def adapt(self, changes: list[int], uphill: float) -> None:
        """`changes` are those of the cost in some rounds, of which the fraction `uphill` should have been rises."""
        for gain in (-change for change in changes if change < 0):
            self._log_gain += GAIN_WEIGHT * (math.log(gain) - self._log_gain)
        missed = min(max(uphill * len(changes) - sum(change > 0 for change in changes), -MOST_MISSED), MOST_MISSED)
        wanted = self.value * math.exp(SPEED * missed) if uphill else math.exp(self._log_gain) / 2
        self.value = min(max(wanted, COLDEST), HOTTEST * math.exp(self._log_gain))

    def end_cycle(self, change: int) -> None:
        factor = PEAK_FALL if change > 0 else 1 if change < 0 else PEAK_RISE
        self.peak = min(max(factor * self.peak, LOWEST_PEAK), HIGHEST_PEAK)
