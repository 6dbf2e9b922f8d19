"""Place n queens on an n by n board so that none attacks another."""

from pycsp3 import AllDifferent, VarArray, data, satisfy

n = data

# q[i] is the column of the queen in row i
q = VarArray(size=n, dom=range(n))

satisfy(
    AllDifferent(q),
    AllDifferent(q[i] + i for i in range(n)),
    AllDifferent(q[i] - i for i in range(n)),
)
