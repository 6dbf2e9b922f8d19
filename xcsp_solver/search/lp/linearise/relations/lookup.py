"""A function of one variable is a sum over its values."""

from xcsp_solver.problem.problem import Group
from xcsp_solver.problem.relations import Lookup, Member
from xcsp_solver.search.lp.linearise.sheet import Sheet
from xcsp_solver.search.lp.linearise.values import write_function


def linearise(sheet: Sheet, relation: Lookup | Member, group: Group) -> None:
    arguments, results = group.scopes.T
    write_function(sheet, arguments, results, lambda values: relation.results(values[:, None]))
