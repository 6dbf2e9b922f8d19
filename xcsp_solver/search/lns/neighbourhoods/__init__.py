"""A file for each kind of neighbourhood. Its `neighbourhoods(scene)` yields those that suit the problem.

It is asked again once the pool has solutions, and those of a new name then join.
"""
