"""Deletion with refinement by cores, in steps that grow while they succeed (Marques-Silva, Janota and Belov 2013).

A question that clause learning does not settle soon goes to the default search, on just those parts. That gives no
core, but it has presolve and the global reasoning that guards hide. One that neither settles is put off.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from xcsp_parser.errors import UnsupportedError
from xcsp_parser.instance import Instance
from xcsp_solver.diagnosis.assuming import Assumer, NoCore, make_assumer
from xcsp_solver.diagnosis.deciding import Decision, Stopped
from xcsp_solver.diagnosis.guarding import Part
from xcsp_solver.jit import Ints

LEAST_WORK = 50_000_000  # on one question; a sixth of a second or so
FIRST_FACTOR = 3  # the first core is worth the most
PUT_OFF_IN_A_ROW = 8  # then the work doubles
LEAST_LEARNING_SHARE = 1 / 16  # of that work; the share halves with each question that learning leaves open


class Shrinking:
    """Of parts that have no solution together. Proving that took `work`."""

    def __init__(
        self, instance: Instance, parts: Sequence[Part], seed: int, work: int, should_stop: Callable[[], bool]
    ) -> None:
        self.instance, self.parts, self.seed, self.should_stop = instance, parts, seed, should_stop
        self.work, self._learning_share = LEAST_WORK + 2 * work, 1.0
        self.is_minimal = True  # false once a part is kept because the solver refuses the others without it
        self._assumer: Assumer | None = None
        self._size_at_build = 0

    def smaller_sets(self) -> Iterator[Ints]:
        """The numbers of ever fewer parts that have no solution. Raises `Stopped`."""
        needed, candidates, put_off = list[int](), np.flatnonzero([*map(len, self.parts)]), 0
        yield candidates
        step = max(len(candidates) // 2, 1)
        if not isinstance(core := self._ask_learning(candidates, candidates, FIRST_FACTOR * self.work), NoCore):
            candidates, step = core, 1
            yield core
        while len(candidates):
            whole = np.append(np.array(needed, np.int64), candidates)
            found = self._conflict_in(whole, whole[:-step])
            if not isinstance(found, NoCore):
                candidates = candidates[np.isin(candidates, found)]
                step, put_off = max(min(2 * step, len(candidates) // 2), 1), 0
                yield np.union1d(candidates, whole[: len(needed)])
            elif step > 1:
                candidates, step = np.roll(candidates, step), step // 2
            elif found is NoCore.SATISFIABLE:
                needed.append(int(candidates[-1]))
                candidates = candidates[:-1]
            else:
                candidates, put_off = np.roll(candidates, 1), put_off + 1
                if put_off >= min(len(candidates), PUT_OFF_IN_A_ROW):
                    self.work, put_off = 2 * self.work, 0

    def _conflict_in(self, whole: Ints, chosen: Ints) -> Ints | NoCore:
        core = self._ask_learning(whole, chosen, int(self._learning_share * self.work))
        factor = 0.5 if core is NoCore.UNDECIDED else 2
        self._learning_share = min(max(factor * self._learning_share, LEAST_LEARNING_SHARE), 1)
        if core is not NoCore.UNDECIDED:
            return core
        instance = replace(self.instance, constraints=tuple(c for i in np.sort(chosen).tolist() for c in self.parts[i]))
        try:
            decision = Decision(instance, self.seed, self.should_stop, self.work)
        except UnsupportedError:  # what is left out may have kept a term within 62 bits, so it must stay
            self.is_minimal &= len(chosen) + 1 < len(whole)
            return NoCore.SATISFIABLE
        return NoCore.SATISFIABLE if decision.is_satisfiable else chosen if decision.is_complete else NoCore.UNDECIDED

    def _ask_learning(self, whole: Ints, chosen: Ints, work: int) -> Ints | NoCore:
        if self.should_stop():
            raise Stopped
        if not self._size_at_build or 2 * len(whole) <= self._size_at_build:
            self._size_at_build = len(whole)
            self._assumer = make_assumer(self.instance, self.parts, np.sort(whole), self.seed, self.work)
        return NoCore.UNDECIDED if self._assumer is None else self._assumer.core_of(chosen, work)
