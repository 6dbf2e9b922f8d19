"""Which searches take part in a solve, and the share of the work that each starts with."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from xcsp_solver.engine.network import Extra, Network
from xcsp_solver.heuristics.parameters import real
from xcsp_solver.search.base import Search
from xcsp_solver.search.btd.search import BtdSearch, promising_btd
from xcsp_solver.search.learning.cores import CoreSearch, has_cores
from xcsp_solver.search.learning.relaxed import may_relax, relaxed_search
from xcsp_solver.search.learning.search import LearningSearch
from xcsp_solver.search.lns.search import LnsSearch
from xcsp_solver.search.local.search import local_search
from xcsp_solver.search.mac import MacSearch
from xcsp_solver.search.settings import Settings
from xcsp_solver.search.steady import SteadySearch

SHARES = {
    name: real(f"auto.{name}", share, f"the first share of the work that goes to {what}; 0 for none", 0, 1000)
    for name, share, what in (
        ("mac", "2", "MAC"),
        ("steady", "2", "MAC in long runs"),
        ("learning", "3", "clause learning"),
        ("lp", "1", "clause learning with a linear relaxation, on a COP"),
        ("btd", "1", "BTD, on a CSP that decomposes well"),
        ("cores", "1", "core-guided search, on a sum objective"),
        ("local", "1.5", "local search, if it handles all the constraints"),
        ("lns", "2", "large neighbourhood search, on a COP"),
    )
}


@dataclass(frozen=True)
class Role:
    name: str
    make: Callable[[Network, Settings], Search | None]  # None if it does not suit the network
    learns: bool
    needs_solution: bool = False
    extra: Extra | None = None
    may_suit: Callable[[Network], bool] = lambda network: True  # asked of those built, before it gets its own
    is_complete: bool = True  # on any instance
    is_primal: bool = False  # on a COP it serves mostly to find solutions


def _core_search(network: Network, settings: Settings) -> Search | None:
    return CoreSearch(network, settings) if has_cores(network) else None


MAC = Role("mac", MacSearch, learns=False, is_primal=True)
LEARNING = Role("learning", LearningSearch, learns=True)
STEADY = Role("steady", SteadySearch, learns=False)
LP = Role("lp", relaxed_search, learns=True, extra=Extra.RELAXATION, may_suit=may_relax, is_complete=False)
LOCAL = Role(
    "local",
    local_search,
    learns=False,
    extra=Extra.LANDSCAPE,
    may_suit=lambda network: network.may_have_landscape,
    is_complete=False,
    is_primal=True,
)
BTD = Role("btd", BtdSearch, learns=False)
PROMISING_BTD = replace(BTD, make=promising_btd, is_complete=False)
CORES = Role(
    "cores",
    _core_search,
    learns=True,
    may_suit=lambda network: not network.engine.learning or has_cores(network),
    needs_solution=True,
    is_complete=False,
)
LNS = Role("lns", LnsSearch, learns=True, needs_solution=True, is_complete=False, is_primal=True)


def names_a_strategy(settings: Settings) -> bool:
    """Then `auto` is MAC with exactly that strategy."""
    choices = ("heuristic", "value_heuristic", "last_conflict", "solution_saving", "ties")
    restarts = ("restarts", "restart_cutoff", "restart_factor", "restart_unit")
    return settings.conflict_ordering or any(getattr(settings, name) is not None for name in choices + restarts)


def choose_roles(settings: Settings, optimises: bool, rank: int = 0, size: int = 1) -> list[tuple[Role, float]]:
    """For member `rank` of a team. The first one must be complete."""
    if settings.search == "btd" and not optimises:
        return [(BTD, 1)]
    if settings.search == "learning":
        helpers = [LP] if settings.witness is not None else [LNS, CORES, LP]
        roles = [LEARNING, *helpers] if optimises and not settings.heuristic else [LEARNING]
    elif settings.search != "auto" or names_a_strategy(settings):
        return [(MAC, 1)]
    elif size == 1:
        roles = (
            [MAC, LEARNING, LNS, CORES, LP, STEADY, LOCAL]
            if optimises
            else [MAC, LEARNING, STEADY, PROMISING_BTD, LOCAL]
        )
    elif rank % 2:
        roles = [LEARNING, CORES, LP] if optimises and rank == 1 else [LEARNING]
    else:
        roles = [MAC, LNS, STEADY, LOCAL] if optimises else [MAC, STEADY, LOCAL, *([] if rank else [PROMISING_BTD])]
    shared = [(role, share) for role in roles if (share := SHARES[role.name].among(settings.parameters))]
    return shared if any(role.is_complete for role, _ in shared) else [(MAC, 1)]
