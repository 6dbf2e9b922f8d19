"""Reads XCSP3 instances and solver answers."""
