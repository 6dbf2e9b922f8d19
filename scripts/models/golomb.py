"""The shortest ruler with n marks whose pairwise distances all differ."""

from itertools import combinations

from pycsp3 import AllDifferent, Increasing, VarArray, data, minimize, satisfy

n = data

# x[i] is the position of mark i
x = VarArray(size=n, dom=range(n * n + 1))

satisfy(
    x[0] == 0,
    Increasing(x, strict=True),
    AllDifferent(x[j] - x[i] for i, j in combinations(range(n), 2)),
)

minimize(x[-1])
