"""Running the rules to a fixed point, under a limit of work."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.engine.state import NONE
from xcsp_solver.presolve.postsolve import Postsolve
from xcsp_solver.presolve.rule import FIRST, Rule, all_rules
from xcsp_solver.presolve.substitution import tidy_objective
from xcsp_solver.presolve.workspace import Workspace
from xcsp_solver.problem.normal import normalise
from xcsp_solver.problem.problem import Problem

# Work counts the entries of the problem, at each call.
REPEATING_WORK = 3_000_000  # past it, only the rules that have not run yet do
MAX_ENTRIES = 2_000_000  # a larger problem gets only the rules of the first stage
CALL_WORK, GROUP_WORK = 3000, 100


class Sizes(NamedTuple):
    variables: int
    values: int
    constraints: int

    @classmethod
    def of(cls, problem: Problem) -> "Sizes":
        """Of the variables that are not fixed."""
        sizes = problem.domains.sizes[problem.domains.sizes > 1]
        return cls(len(sizes), sum(sizes.tolist()), len(problem.origins()))

    def change_to(self, later: "Sizes") -> str:
        return ", ".join(f"{name} {old} -> {new}" for name, old, new in zip(self._fields, self, later, strict=True))


def presolve(problem: Problem, keeps_all: bool, comment: Callable[[str], None], verbose: bool) -> Postsolve:
    """It changes the problem, and may raise `Unsatisfiable`."""
    problem.stated_count = len(problem.scopes)
    work, before, fired = Workspace(problem, keeps_all), Sizes.of(problem), Counter[str]()

    def report(outcome: str) -> None:
        comment(f"presolve {'safe' if keeps_all else 'full'}: {outcome}")
        for name, count in fired.most_common() if verbose else ():
            comment(f"presolve rule {name.replace('_', ' ')}: {count}")

    try:
        apply_rules(work, [rule for rule in all_rules() if rule.keeps_all or not keeps_all], fired)
    except Unsatisfiable:
        report("there is no solution")
        raise
    report(before.change_to(Sizes.of(problem)))
    return work.postsolve


def presolve_again(problem: Problem) -> tuple[Postsolve, str]:
    work, before = Workspace(problem, keeps_all=False), Sizes.of(problem)
    apply_rules(work, all_rules(), Counter())
    return work.postsolve, before.change_to(Sizes.of(problem))


def apply_rules(work: Workspace, rules: list[Rule], fired: Counter[str]) -> None:
    problem, spent, changes = work.problem, 0, 0
    rules = rules if _work_of_call(problem) <= MAX_ENTRIES else [rule for rule in rules if rule.stage == FIRST]
    seen: dict[str, int] = {}  # the number of changes at each rule's last call

    def is_due(rule: Rule) -> bool:
        return rule.name not in seen or (rule.repeats and seen[rule.name] < changes and spent < REPEATING_WORK)

    while due := [*filter(is_due, rules)]:
        for rule in (rule for rule in due if rule.stage == due[0].stage):
            seen[rule.name], spent = changes, spent + _work_of_call(problem)
            if count := int(rule.apply(work)):
                fired[rule.name] += count
                changes += 1
                _settle(problem)
    _retire_origins(problem)


def _work_of_call(problem: Problem) -> int:
    return CALL_WORK + sum(problem.entry_counts()) + len(problem.domains) + GROUP_WORK * len(problem.groups)


def _settle(problem: Problem) -> None:
    """A longer chain of consequences is left to propagation."""
    for _ in range(3):
        before = problem.domains.changes
        normalise(problem)
        if problem.domains.changes == before:
            break
    tidy_objective(problem)


def _retire_origins(problem: Problem) -> None:
    """A constraint of which nothing is left adds to no variable's degree."""
    origins, scopes = problem.origins(), problem.scopes
    is_live = np.bincount(origins[origins != NONE], minlength=len(scopes)) > 0
    problem.scopes = scopes.with_entries(is_live[scopes.owners])
