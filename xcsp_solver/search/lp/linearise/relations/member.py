"""Membership is a lookup."""

from xcsp_solver.search.lp.linearise.relations.lookup import linearise

__all__ = ["linearise"]
