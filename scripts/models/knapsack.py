"""The most profitable choice of n items that fits a third of their total weight."""

from random import Random

from pycsp3 import VarArray, data, maximize, satisfy

n = data
random = Random(1)
weights = [random.randint(5, 40) for _ in range(n)]
profits = [random.randint(10, 90) for _ in range(n)]

# x[i] is 1 when item i is taken
x = VarArray(size=n, dom={0, 1})

satisfy(x * weights <= sum(weights) // 3)

maximize(x * profits)
