"""Violations that take an algorithm of their own, one in each file."""
