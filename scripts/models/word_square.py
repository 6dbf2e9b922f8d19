"""A square of n letters a side whose rows and columns are different words."""

from pycsp3 import AllDifferentList, VarArray, data, satisfy

n = data
words = "ace age ago are art ate awe bat bed bee cab cat den ear eat end era ore owe tea ten toe two wed wet"
table = {tuple(ord(letter) - ord("a") for letter in word) for word in words.split() if len(word) == n}

# x[i][j] is a letter, with 0 for a
x = VarArray(size=[n, n], dom=range(26))

satisfy(
    [x[i] in table for i in range(n)],
    [x[:, j] in table for j in range(n)],
    AllDifferentList(x),
)
