"""A week for n nurses: one on nights and two on days each day, and a day off after each night."""

from pycsp3 import Automaton, Count, LexIncreasing, VarArray, data, satisfy

n = data
OFF, DAY, NIGHT = range(3)
rest_after_night = Automaton(
    start="fit",
    final=["fit", "tired"],
    transitions=[("fit", OFF, "fit"), ("fit", DAY, "fit"), ("fit", NIGHT, "tired"), ("tired", OFF, "fit")],
)

# x[i][d] is the shift of nurse i on day d
x = VarArray(size=[n, 7], dom=range(3))

satisfy(
    [x[i] in rest_after_night for i in range(n)],
    [Count(x[i], value=OFF) >= 2 for i in range(n)],
    [Count(x[:, day], value=DAY) == 2 for day in range(7)],
    [Count(x[:, day], value=NIGHT) == 1 for day in range(7)],
    LexIncreasing(x),
)
