"""The shortest schedule of n tasks that have precedences and share a crew of five."""

from random import Random

from pycsp3 import Cumulative, Var, VarArray, data, minimize, satisfy

n = data
random = Random(4)
durations = [random.randint(1, 6) for _ in range(n)]
workers = [random.randint(1, 4) for _ in range(n)]
precedences = [(random.randrange(task), task) for task in range(2, n)]

start = VarArray(size=n, dom=range(sum(durations)))
end = Var(dom=range(sum(durations) + 1))

satisfy(
    [start[i] + durations[i] <= start[j] for i, j in precedences],
    [start[i] + durations[i] <= end for i in range(n)],
    Cumulative(origins=start, lengths=durations, heights=workers) <= 5,
)

minimize(end)
