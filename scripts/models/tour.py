"""The shortest tour of n towns on a grid of streets."""

from random import Random

from pycsp3 import Circuit, Sum, VarArray, cp_array, data, minimize, satisfy

n = data
random = Random(2)
towns = [(random.randrange(30), random.randrange(30)) for _ in range(n)]
distances = cp_array([[abs(a - c) + abs(b - d) for c, d in towns] for a, b in towns])

# x[i] is the town that follows town i
x = VarArray(size=n, dom=lambda i: {j for j in range(n) if j != i})

# leg[i] is the distance to it
leg = VarArray(size=n, dom=lambda i: set(distances[i]))

satisfy(
    Circuit(x),
    [distances[i][x[i]] == leg[i] for i in range(n)],
)

minimize(Sum(leg))
