"""Dividing work among alternatives: the searches of a portfolio, or the neighbourhoods of LNS.

Each alternative is an arm, with a weight. While nothing is gained, the work is divided by the weights. While something
is, most of it is divided by what each arm has lately gained for its work. The arm that is furthest behind its part is
pulled next. "Lately" is a fraction of all the work so far, so the same rule suits a run of seconds and one of hours.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

EARNED_FRACTION = 0.6  # of the work, at most, that follows the gains
MEMORY, LEAST_MEMORY = 0.2, 100_000_000  # the work in which a record fades: a part of all so far, and some more
# Gains shrink as a search goes on, so each is measured against the greatest, which fades so many times faster.
GAIN_FADING = 3
PRIOR_FRACTION = 0.3  # of an even part of the work, that is added to each arm's: one lucky pull proves little


@dataclass(eq=False, kw_only=True)
class Arm:
    weight: float = 1.0
    clock: float = 0.0  # its work over its part
    recent_gain: float = 0.0  # as fractions of the greatest gain of their time
    recent_work: float = 0.0


class Bandit:
    def __init__(self) -> None:
        self.work = 0
        self._great_gain = 0.0

    def record(self, arms: Sequence[Arm], pulled: Arm, work: int, gain: float) -> None:
        """Account for one pull. `arms` are all those that share the work, this one among them."""
        self.work += work
        fading = math.exp(-work / (MEMORY * self.work + LEAST_MEMORY))
        for arm in arms:
            arm.recent_gain, arm.recent_work = fading * arm.recent_gain, fading * arm.recent_work
        self._great_gain = max(self._great_gain * fading**GAIN_FADING, gain)
        pulled.recent_gain += gain and gain / self._great_gain
        pulled.recent_work += work
        pulled.clock += work / part_of(arms, pulled)


def part_of(arms: Sequence[Arm], arm: Arm) -> float:
    """The fraction of the work that is now due to an arm."""
    by_weight = arm.weight / sum(other.weight for other in arms)
    if not (gains := sum(other.recent_gain for other in arms)):
        return by_weight
    prior = 1 + PRIOR_FRACTION * sum(other.recent_work for other in arms) / len(arms)
    rates = {other: other.recent_gain / (other.recent_work + prior) for other in arms}
    earned = EARNED_FRACTION * gains / (1 + gains)
    return (1 - earned) * by_weight + earned * rates[arm] / (sum(rates.values()) or 1)
