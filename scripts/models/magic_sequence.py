"""A sequence in which item i is the number of times that i occurs."""

from pycsp3 import Cardinality, Sum, VarArray, data, satisfy

n = data

x = VarArray(size=n, dom=range(n))

satisfy(
    Cardinality(x, occurrences={i: x[i] for i in range(n)}),
    Sum(x) == n,
)
