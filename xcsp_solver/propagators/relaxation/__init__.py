"""Bounding the objective by linear programming. Floats only suggest multipliers; pruning is in exact integers."""
