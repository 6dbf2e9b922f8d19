"""Conflict-driven clause learning on Boolean variables alone."""
