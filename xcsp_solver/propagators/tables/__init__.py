"""Constraints in extension."""
