"""A file for each relation that has a linear form, named after it. Its `linearise` gets the sheet and a group.

One that sets `FOLLOWS` is read after the others, and so can ask which variables they treat value by value.
"""
