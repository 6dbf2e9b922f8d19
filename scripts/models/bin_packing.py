"""Pack n items in as few bins of capacity 20 as possible."""

from random import Random

from pycsp3 import BinPacking, NValues, Precedence, VarArray, data, minimize, satisfy

n = data
random = Random(5)
sizes = sorted((random.randint(3, 13) for _ in range(n)), reverse=True)

# x[i] is the bin of item i
x = VarArray(size=n, dom=range(n))

satisfy(
    BinPacking(x, sizes=sizes) <= 20,
    # tag(symmetry-breaking)
    Precedence(x),
)

minimize(NValues(x))
