"""What the rules on tables share."""

from collections.abc import Callable

from xcsp_parser.constraints import Table
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.presolve.workspace import Workspace
from xcsp_solver.problem.problem import Group, Problem
from xcsp_solver.problem.relations import Listed, union_of
from xcsp_solver.problem.writer import Writer

GROUP_COST = 2000  # of looking at a table, in cells


def column_domains(problem: Problem, group: Group) -> list[ValueSet]:
    """For each column, the values that some member's variable has."""
    domains = problem.domains
    if len(group.scopes) == 1:
        return [*map(domains.__getitem__, group.scopes[0].tolist())]
    return [union_of([domain for domain, _ in domains.alike(column)]) for column in group.scopes.T]


def rewrite_tables(
    work: Workspace, cell_budget: int, suits: Callable[[Table], bool], rewrite: Callable[..., list[Group] | None]
) -> int:
    """Offer each table that suits, and stands for no predicate, to `rewrite(writer, table, group, domains)`.

    That returns the groups that replace it, or None, and gives the writer any other constraints that do. The result
    counts the members that were replaced.
    """
    count, name, writer = 0, suits.__module__, Writer(work.problem)

    def offer(relation: Listed, group: Group) -> list[Group]:
        nonlocal count
        table = relation.table
        if (
            relation.predicate is not None
            or not suits(table)
            or not work.is_new(name, table, group.scopes.shape, int(group.scopes[0, 0]))
        ):
            return [group]
        if not work.budgets.affords(name, table.cells.size + GROUP_COST, cell_budget):
            return [group]
        replacement = rewrite(writer, table, group, column_domains(work.problem, group))
        count += 0 if replacement is None else len(group.origins)
        return [group] if replacement is None else replacement

    work.problem.rewrite_groups(Listed, offer)
    writer.flush()
    return count
