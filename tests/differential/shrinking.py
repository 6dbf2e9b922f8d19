"""Cutting a failing problem down."""

import time
from dataclasses import replace
from functools import partial

SECONDS = 20.0


def _fewest(items, still_fails, rebuild):
    size = len(items)
    while size := size // 2:
        for start in reversed(range(0, len(items), size)):
            if (rest := items[:start] + items[start + size :]) and still_fails(rebuild(rest)):
                items = rest
    return items


def _with_constraints(problem, constraints):
    return replace(problem, constraints=constraints)


def _with_members(problem, i, members):
    group = replace(problem.constraints[i], members=members)
    return replace(problem, constraints=[*problem.constraints[:i], group, *problem.constraints[i + 1 :]])


def _with_objective_terms(problem, positions):
    whole = problem.objective
    items, factors = ([column[i] for i in positions] for column in (whole.items, whole.factors))
    return replace(problem, objective=replace(whole, items=items, factors=factors))


def shrunk(problem, fails):
    deadline = time.monotonic() + SECONDS

    def still_fails(candidate):
        return time.monotonic() < deadline and candidate.variables and fails(candidate)

    def cut(items, rebuild):
        return rebuild(_fewest(items, still_fails, rebuild))

    problem = cut(problem.constraints, partial(_with_constraints, problem))
    for i, constraint in enumerate(problem.constraints):
        problem = cut(constraint.members, partial(_with_members, problem, i))
    if problem.objective and still_fails(decision := replace(problem, objective=None)):
        return decision
    if problem.objective:
        problem = cut([*range(len(problem.objective.items))], partial(_with_objective_terms, problem))
    return problem
