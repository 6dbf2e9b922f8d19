"""A file for each kind of neighbourhood. Its `neighbourhoods(scene)` yields those that suit the problem."""
