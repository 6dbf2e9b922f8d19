"""Limits on how much a whole problem, or a whole network, spends on one way of writing constraints."""

from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from xcsp_solver.jit import Ints

T = TypeVar("T")


class Budgets:
    def __init__(self) -> None:
        self._spent: Counter[str] = Counter()

    def affords(self, resource: str, amount: int, budget: int) -> bool:
        """Spend, if enough is left."""
        is_enough = self._spent[resource] + amount <= budget
        if is_enough:
            self._spent[resource] += amount
        return is_enough

    def affords_each(self, resource: str, amounts: Ints, budget: int) -> np.ndarray:
        """Spend on the first ones, as far as the budget goes."""
        paid = np.cumsum(amounts) <= budget - self._spent[resource]
        return paid & self.affords(resource, int(amounts[paid].sum()), budget)


class Memo:
    """The results of pure functions. Those who share a memo must not change what it returns."""

    def __init__(self) -> None:
        self._results: dict[tuple[Hashable, ...], Any] = {}

    def clear(self) -> None:
        """Its keys may refer to its owner, which would then wait for the garbage collector."""
        self._results.clear()

    def __call__(self, function: Callable[..., T], *arguments: Hashable) -> T:
        key = (function, *arguments)
        if (result := self._results.get(key, self)) is self:
            result = self._results[key] = function(*arguments)
        return result
