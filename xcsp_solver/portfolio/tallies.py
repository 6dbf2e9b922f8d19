"""Where a search has spent its work, for `--verbose`."""

import numpy as np

from xcsp_solver.search.base import Search
from xcsp_solver.search.proposing import ProposingSearch


def describe_propagators(search: Search) -> list[str]:
    """A table by kind of propagator. Work stands for time, since reading a clock would cost more than most calls."""
    network, statistics = search.network, search.statistics()
    e, kinds = network.engine, network.propagator_kinds
    calls, failures, work = (e.queue.tallies.column(name) for name in ("calls", "failures", "work"))
    posted = np.bincount(e.queue.records.column("kind"), minlength=len(kinds))
    cycles = f", {e.creep.successes} cycles cut short" if e.creep.successes else ""
    clock = (
        f"{search.name}: work {search.work / 1e6:.0f}M in {search.seconds:.2f} s, "
        f"after {search.building_work / 1e6:.0f}M in {search.building_seconds:.2f} s to build"
    )
    if isinstance(search, ProposingSearch):
        return [clock]
    lines = [
        f"{clock}, {statistics['NODES']} nodes, "
        f"{statistics['CONFLICTS']} conflicts, {e.variable_count} variables, {e.clauses.count} clauses{cycles}",
        f"  {'propagator':<22}{'posted':>9}{'calls':>13}{'failures':>11}{'time':>6}",
    ]
    for i in np.argsort(-work).tolist():
        lines.append(f"  {kinds[i]:<22}{posted[i]:>9}{calls[i]:>13}{failures[i]:>11}{work[i] / max(e.work, 1):>6.0%}")
    return [*lines, f"  {'clauses, queue, search':<55}{1 - work.sum() / max(e.work, 1):>6.0%}"]
