"""One solve, by the searches that the settings ask for."""

from collections.abc import Callable

from xcsp_solver.engine.network import Extra, Network, Unsatisfiable
from xcsp_solver.search.base import Search
from xcsp_solver.search.enumeration import enumerate_solutions
from xcsp_solver.search.listener import Listener
from xcsp_solver.search.mac import MacSearch
from xcsp_solver.search.members import choose_roles, names_a_strategy
from xcsp_solver.search.refuter import Refuter
from xcsp_solver.search.schedule import Schedule
from xcsp_solver.search.settings import Settings
from xcsp_solver.search.tallies import describe_propagators
from xcsp_solver.search.team import Team


def solve(
    make_network: Callable[[bool, Extra | None], Network],
    sign: int,
    settings: Settings,
    listener: Listener,
    team: Team | None = None,
) -> bool:
    """True if the search was completed. `sign` is 1 to minimise, -1 to maximise, and 0 for a CSP.

    `make_network(learning, extra)` builds a new network at each call.
    """
    searches: list[Search] = []
    try:
        if not sign and (settings.count or settings.solution_limit != 1):
            if settings.search not in ("auto", "mac"):
                listener.comment(f"{settings.search} does not count or list solutions: using MAC")
            search = MacSearch(make_network(False, None), settings)
            searches.append(search)
            for line in search.describe():
                listener.comment(f"mac: {line}")
            is_mac_alone = settings.search == "mac" or names_a_strategy(settings)
            refuter = None if is_mac_alone else Refuter(make_network, settings.seed, listener.comment)
            return enumerate_solutions(search, settings, listener, refuter)
        if sign and settings.search == "btd":
            listener.comment("btd does not optimise: using MAC")
        roles = choose_roles(settings, sign != 0, *((team.rank, team.size) if team else ()))
        if len(roles) > 1:
            listener.comment("searches: " + ", ".join(role.name for role, _ in roles))
        schedule = Schedule(make_network, roles, settings, sign, listener, team)
        searches = schedule.roster.searches
        return schedule.run()
    except Unsatisfiable:
        return True
    finally:
        _remark(searches, settings, listener)


def _remark(searches: list[Search], settings: Settings, listener: Listener) -> None:
    for search in searches:
        for line in search.remarks() + (describe_propagators(search) if settings.verbose else []):
            listener.comment(line)
