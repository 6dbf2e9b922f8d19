"""Holds the model to the checker: a network must have exactly the solutions that brute force finds."""

import numpy as np

from tests.support import brute_force
from xcsp_parser import parse_instance
from xcsp_parser.instance import Declaration, Domain, Instance
from xcsp_parser.terms import Interval
from xcsp_solver.engine.atoms import GE, LE
from xcsp_solver.engine.control import backtrack_to, impose, push_level, settle
from xcsp_solver.engine.network import UNUSED, Unsatisfiable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.build import build_network


def instance_of(domains, constraints, objective=None):
    """Variable i takes the values `domains[i]`."""
    return Instance(
        declarations=(Declaration("x", np.arange(len(domains))),),
        domains=tuple(Domain(tuple(Interval(*run) for run in ValueSet.of(values).runs)) for values in domains),
        domain_of=np.arange(len(domains)),
        constraints=tuple(constraints),
        objective=objective,
    )


def as_instance(instance):
    return parse_instance(instance.encode()) if isinstance(instance, str) else instance


def _leaves(e, variables):
    """Fix the variables in every consistent way, by splitting."""
    x = next((x for x in variables if e.domains[x].size > 1), None)
    if x is None:
        yield
        return
    level, middle = e.trail.level, (e.domains[x].low + e.domains[x].high) // 2
    for kind, value in ((LE, middle), (GE, middle + 1)):
        push_level(e)
        if impose(e, x, kind, value) and settle(e):
            yield from _leaves(e, variables)
        backtrack_to(e, level)


def network_solutions(instance, learning):
    """Each solution with its cost, by plain enumeration of the network."""
    try:
        network = build_network(instance, learning)
    except Unsatisfiable:
        return {}
    e, found = network.engine, {}
    used = np.flatnonzero(network.roles != UNUSED).tolist()
    declared = [x for x in used if x < len(instance.domain_of)]
    for _ in _leaves(e, declared) if settle(e) else ():
        level = e.trail.level
        for _ in _leaves(e, used):
            cost = network.goal and network.goal.cost(network.objective_value())
            rows = [network.solution()]
            for x, domain in network.free_domains.items():
                rows = [np.where(network.representatives == x, value, row) for row in rows for value in domain.values]
            found.update({tuple(row.tolist()): cost for row in rows})
            break
        backtrack_to(e, level)
    return found


def assert_matches_brute_force(instance):
    """For an Instance or its XML."""
    instance = as_instance(instance)
    expected = dict(brute_force.solutions(instance))
    for learning in (False, True):
        assert network_solutions(instance, learning) == expected, f"learning={learning}"
