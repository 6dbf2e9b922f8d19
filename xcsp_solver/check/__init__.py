"""Says whether a solution satisfies an instance, and at what cost. Shares no logic with the solver."""

from xcsp_solver.check.verdicts import Verdict, check_answer, check_solution, costs_of, partial_violation

__all__ = ["Verdict", "check_answer", "check_solution", "costs_of", "partial_violation"]
