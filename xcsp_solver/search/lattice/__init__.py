"""Solving linear equations over the integers as a search for a lattice point in a box."""
