"""Arrange two copies of 1 to n so that k items lie between the two copies of k."""

from pycsp3 import Channel, VarArray, data, satisfy

n = data

# position[2k] and position[2k+1] are where the copies of k+1 stand
position = VarArray(size=2 * n, dom=range(2 * n))

# item[p] is the copy that stands at p
item = VarArray(size=2 * n, dom=range(2 * n))

satisfy(
    Channel(position, item),
    [position[2 * k + 1] == position[2 * k] + k + 2 for k in range(n)],
)
