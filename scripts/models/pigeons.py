"""Put n pigeons in n - 1 holes, one to a hole: unsatisfiable."""

from itertools import combinations

from pycsp3 import VarArray, data, satisfy

n = data

# x[i] is the hole of pigeon i
x = VarArray(size=n, dom=range(n - 1))

satisfy(x[i] != x[j] for i, j in combinations(range(n), 2))
