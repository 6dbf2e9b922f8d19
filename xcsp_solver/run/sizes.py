"""How large an instance is."""

from collections import Counter

from xcsp_parser.constraints import ExtensionGroup, IntensionGroup
from xcsp_parser.instance import Instance
from xcsp_solver.check.descriptions import tag_of


def constraints_by_kind(instance: Instance) -> Counter[str]:
    kinds: Counter[str] = Counter()
    for c in instance.constraints:
        kinds[tag_of(c).strip("<>")] += len(c.lines) if isinstance(c, IntensionGroup | ExtensionGroup) else 1
    return kinds


def summarise(instance: Instance) -> str:
    objective = instance.objective
    task = "CSP" if objective is None else f"COP ({'maximize' if objective.maximize else 'minimize'} {objective.kind})"
    largest = max((sum(high - low + 1 for low, high in domain.intervals) for domain in instance.domains), default=0)
    constraints = constraints_by_kind(instance).total()
    return f"{task}: {len(instance.domain_of)} variables, largest domain {largest}, {constraints} constraints"
