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
    aims = [f"{'maximize' if objective.maximize else 'minimize'} {objective.kind}" for objective in instance.objectives]
    task = f"COP ({aims[0] if len(aims) == 1 else f'{len(aims)} objectives in order'})" if aims else "CSP"
    largest = max((sum(high - low + 1 for low, high in domain.intervals) for domain in instance.domains), default=0)
    constraints = constraints_by_kind(instance).total()
    return f"{task}: {len(instance.domain_of)} variables, largest domain {largest}, {constraints} constraints"
