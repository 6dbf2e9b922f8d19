"""MAC with restarts in plain Python, which follows the trace of a real run and objects to any step of it.

Which constraint fails first, and what had shrunk by then, depend on the order of the queue. They come from the trace.
"""

from dataclasses import dataclass
from itertools import count

import pytest

from tests.heuristics.tracing import RESTART


def geometric(first, factor, training=0):
    yield from [first] * training
    yield from (round(first * factor**run) for run in count())


def luby(unit):
    terms = [1]
    for i in count():
        terms += [] if i < len(terms) else [*terms, 2 * terms[-1]]
        yield unit * terms[i]


class LastConflict:
    """With a testing set (Lecoutre et al. 2009), which a restart empties unless it `lasts`."""

    def __init__(self, k, lasts=False):
        self.k, self.lasts, self.members, self.candidate = k, lasts, [], None

    def note(self, step):
        if step.positive and step.failed and not self.members:
            self.members = [step.variable][: self.k]
        elif not step.positive and 0 < len(self.members) < self.k and step.variable not in self.members:
            self.candidate = step.variable

    def choice(self, sizes):
        if self.members and all(sizes[x] == 1 for x in self.members):
            is_open = self.candidate is not None and sizes[self.candidate] > 1
            self.members, self.candidate = [*self.members, self.candidate] if is_open else [], None
        return next((x for x in self.members if sizes[x] > 1), None)

    def restart(self):
        if not self.lasts:
            self.members, self.candidate = [], None


class History:
    """The k latest variables whose decisions failed. Without a k, it is conflict ordering."""

    def __init__(self, k=None):
        self.k, self.latest = k, []

    def note(self, step):
        if step.positive and step.failed:
            self.latest = [*dict.fromkeys([step.variable, *self.latest])][: self.k]

    def choice(self, sizes):
        return next((x for x in self.latest if sizes[x] > 1), None)

    def restart(self):
        pass


def best(scores):
    top = max(row[0] for row in scores.values())
    return [x for x, row in scores.items() if row[0] == top]


@dataclass
class Protocol:
    heuristics: list
    cutoffs: object
    unit: str = "backtracks"
    memory: object = None
    nogoods: bool = True
    random_ties: bool = False
    candidates: object = best  # from the scores of each unfixed variable
    values: object = None  # the activity of each assignment, if that chooses the value


class PaperMac:
    def __init__(self, domains, tables, protocol, trace):
        """A table is two variables and their forbidden pairs."""
        self.tables, self.p, self.trace, self.nogoods = tables, protocol, iter(trace), []
        self.memory, self.root = protocol.memory or LastConflict(0), self.filtered([*map(set, domains)])
        self.restarts = self.off_first = 0

    def filtered(self, domains):
        """Arc consistent, or None."""
        domains, before = [*map(set, domains)], None
        while before != (before := sum(map(len, domains))) and all(domains):
            for x, y, forbidden in self.tables:
                domains[x] = {a for a in domains[x] if any((a, b) not in forbidden for b in domains[y])}
                domains[y] = {b for b in domains[y] if any((a, b) not in forbidden for a in domains[x])}
            for nogood in self.nogoods:
                if len(left := [(x, a) for x, a in nogood if domains[x] != {a}]) <= 1:
                    x, a = (left or nogood)[0]
                    domains[x].discard(a)
        return domains if all(domains) else None

    def choose(self, domains, seen):
        sizes = [*map(len, domains)]
        if (x := self.memory.choice(sizes)) is None:
            unfixed = [x for x, size in enumerate(sizes) if size > 1]
            for i, heuristic in enumerate(self.p.heuristics):
                scores = [heuristic.score(sizes, x) for x in unfixed]
                told = [seen.scores[i][x] for x in unfixed]
                unit = max(told) / max(scores) if heuristic.is_scaled and max(scores) else 1
                assert [score / unit for score in told] == pytest.approx(scores, rel=1e-6, abs=1e-10)
            candidates = self.p.candidates({x: [row[x] for row in seen.scores] for x in unfixed})
            assert seen.variable in (candidates if self.p.random_ties else candidates[:1]) and not seen.forced
            self.off_first += seen.variable != candidates[0]
            x = seen.variable
        return x, min(sorted(domains[x]), key=lambda a: self.p.values[x, a] if self.p.values is not None else 0)

    def take(self, domains, x, a, positive, seen):
        assert (seen.variable, seen.value, seen.positive) == (x, a, positive)
        after = self.filtered([*domains[:x], {a} if positive else domains[x] - {a}, *domains[x + 1 :]])
        assert seen.failed == (after is None) and (seen.failed or seen.after == [*map(len, after)])
        assert seen.constraint is not None or not seen.failed or self.nogoods
        step = seen._replace(before=[*map(len, domains)])
        for listener in (*self.p.heuristics, self.memory):
            listener.note(step)
        self.spent["decisions" if positive else "backtracks"] += 1
        self.spent["conflicts"] += seen.failed
        return after

    def follow(self):
        """Until the trace ends."""
        for cutoff in self.p.cutoffs:
            domains, branch, self.spent = self.root, [], {"decisions": 0, "backtracks": 0, "conflicts": 0}
            for seen in self.trace:
                assert (seen is RESTART) == (domains is not None and self.spent[self.p.unit] >= cutoff)
                if seen is RESTART:
                    break
                if domains is None:
                    while not branch[-1][2]:
                        branch.pop()
                    x, a, _, domains = branch.pop()
                    branch.append((x, a, False, domains))
                else:
                    branch.append((*self.choose(domains, seen), True, domains))
                domains = self.take(domains, *branch[-1][:3], seen)
                if not any(positive for _, _, positive, _ in branch):
                    self.root = domains
            else:
                return
            self.restart(branch)

    def restart(self, branch):
        self.restarts += 1
        for i, (x, a, positive, _) in enumerate(branch):
            if self.p.nogoods and not positive:
                self.nogoods.append([*((y, b) for y, b, taken, _ in branch[:i] if taken), (x, a)])
        self.root = self.filtered(self.root)
        for listener in (*self.p.heuristics, self.memory):
            listener.restart()
