"""Constraints that keep variables, or lists of them, apart."""
