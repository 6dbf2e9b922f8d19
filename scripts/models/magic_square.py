"""Fill a square with 1 to n * n so that rows, columns and both diagonals have the same sum."""

from pycsp3 import AllDifferent, Sum, VarArray, data, satisfy

n = data
total = n * (n * n + 1) // 2

x = VarArray(size=[n, n], dom=range(1, n * n + 1))
diagonals = [[x[i][i] for i in range(n)], [x[i][n - 1 - i] for i in range(n)]]

satisfy(
    AllDifferent(x),
    [Sum(x[i]) == total for i in range(n)],
    [Sum(x[:, j]) == total for j in range(n)],
    [Sum(diagonal) == total for diagonal in diagonals],
)
