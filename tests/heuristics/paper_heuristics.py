"""The heuristics in plain Python, straight from their papers. Constraints are numbered, and have two variables."""

import math
from collections import Counter, defaultdict


class Heuristic:
    is_scaled = False  # the solver keeps its scores multiplied by a common factor

    def __init__(self, scopes, count):
        self.scopes, self.count = scopes, count

    def note(self, step):
        """After each propagation."""

    def restart(self):
        pass

    def weighted_degree(self, weight, sizes, x):
        return sum(weight(c) for c, scope in enumerate(self.scopes) if x in scope and all(sizes[y] > 1 for y in scope))


class Chs(Heuristic):
    """Algorithm 1 of Habet and Terrioux (2021)."""

    def __init__(self, scopes, count, alpha=0.1, smooths=True, resets=True, delta_for_all=False):
        super().__init__(scopes, count)
        self.first_alpha, self.smooths, self.resets, self.delta_for_all = alpha, smooths, resets, delta_for_all
        self.alpha, self.conflicts, self.dates, self.q = alpha, 0, Counter(), Counter()

    def note(self, step):
        if (c := step.constraint) is not None:
            self.q[c] = (1 - self.alpha) * self.q[c] + self.alpha / (self.conflicts - self.dates[c] + 1)
            self.conflicts += 1
            self.dates[c] = self.conflicts
            if self.alpha > 0.06:
                self.alpha -= 1e-6

    def restart(self):
        self.alpha = self.first_alpha if self.resets else self.alpha
        for c in self.q if self.smooths else ():
            self.q[c] *= 0.995 ** (self.conflicts - self.dates[c])

    def score(self, sizes, x):
        return (
            self.weighted_degree(lambda c: self.q[c] + 1e-4 * (self.delta_for_all or c in self.q), sizes, x) / sizes[x]
        )


class DomWdeg(Heuristic):
    def __init__(self, scopes, count, smooths=False):
        super().__init__(scopes, count)
        self.weights, self.smooths, self.conflicts, self.dates = [1] * len(scopes), smooths, 0, Counter()

    def note(self, step):
        if step.constraint is not None:
            self.weights[step.constraint] += 1
            self.dates[step.constraint] = self.conflicts = self.conflicts + 1

    def restart(self):
        for c in range(len(self.scopes)) if self.smooths else ():
            self.weights[c] *= 0.995 ** (self.conflicts - self.dates[c])

    def score(self, sizes, x):
        return self.weighted_degree(self.weights.__getitem__, sizes, x) / sizes[x]


class MabChs(Chs):
    """Section IV-B of Cherif, Habet and Terrioux (2020)."""

    def __init__(self, scopes, count, rounds=10, c=1):
        super().__init__(scopes, count)
        self.rounds, self.c, self.arm, self.rewards, self.ratios = rounds, c, 0, [[] for _ in range(9)], []

    def note(self, step):
        super().note(step)
        if step.failed:
            self.ratios.append((sum(size > 1 for size in step.before) - step.positive) / self.count)

    def restart(self):
        super().restart()
        self.rewards[self.arm].append(sum(self.ratios) / max(len(self.ratios), 1))
        self.ratios, t = [], sum(map(len, self.rewards))
        if t < 9 * max(self.rounds, 1):
            self.arm = t % 9
        else:
            bounds = [sum(got) / len(got) + self.c * math.sqrt(math.log(t) / len(got)) for got in self.rewards]
            self.arm = bounds.index(max(bounds))
        self.alpha = (self.arm + 1) / 10


class Abs(Heuristic):
    """Equations 1 and 2 of Li and Li (2018), or section 3.3 of Habet and Terrioux (2018)."""

    is_scaled = True

    def __init__(self, scopes, count, spares_touched):
        super().__init__(scopes, count)
        self.spares_touched, self.activities, self.of_values = spares_touched, [0] * count, defaultdict(float)

    def note(self, step):
        if step.positive:
            for x in range(self.count):
                if step.after[x] > 1 and not (self.spares_touched and x in step.shrunk):
                    self.activities[x] *= 0.999
                self.activities[x] += x in step.shrunk
            self.of_values[step.variable, step.value] += (
                len(step.shrunk) - self.of_values[step.variable, step.value]
            ) / 8

    def score(self, sizes, x):
        return self.activities[x] / sizes[x]


class Chb(Heuristic):
    """Section 4.4 of Habet and Terrioux (2021)."""

    def __init__(self, scopes, count):
        super().__init__(scopes, count)
        self.q, self.alpha, self.failures, self.dates = [0.05] * count, 0.4, 0, Counter()

    def note(self, step):
        self.failures += step.failed
        for x in step.shrunk:
            self.dates[x] = self.failures if step.failed else self.dates[x]
            reward = (1 if step.failed else 0.9) / (self.failures - self.dates[x] + 1)
            self.q[x] = (1 - self.alpha) * self.q[x] + self.alpha * reward
        self.alpha -= 1e-6 * (step.failed and self.alpha > 0.06)

    def score(self, sizes, x):
        return self.q[x]


class FailureBased(Heuristic):
    """Section 4 of Li, Yin and Li (2021). As in their code, what last conflict chose is not counted."""

    def __init__(self, scopes, count, name):
        super().__init__(scopes, count)
        self.name, self.total = name, 0
        self.failures, self.assignments, self.lengths, self.dates = [0.5] * count, [1] * count, [0] * count, [0] * count

    def note(self, step):
        self.total += step.failed
        if step.positive and not step.forced:
            self.assignments[step.variable] += 1
            if step.failed:
                self.failures[step.variable] += 1
                self.lengths[step.variable] += 1 / (step.before.count(1) + 1)
                self.dates[step.variable] = self.total

    def score(self, sizes, x):
        rate, length, a = self.failures[x] / self.assignments[x], self.lengths[x], 1 / (self.total - self.dates[x] + 1)
        return {"frb": rate, "frba": rate + a, "flb": length, "flba": length * a}[self.name] / sizes[x]
