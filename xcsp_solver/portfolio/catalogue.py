"""The kinds of subsolver, which of them each worker runs, and the share of the work that each starts with."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from xcsp_solver.parameters import Parameter, real
from xcsp_solver.problem.clausal import is_clausal
from xcsp_solver.problem.problem import Problem
from xcsp_solver.search.base import Search
from xcsp_solver.search.mac.search import MacSearch
from xcsp_solver.search.networks import Networks
from xcsp_solver.settings import Settings

Backtracking = Literal["mac", "steady", "split", "btd"]
Learning = Literal["learning", "cores", "lp", "lns", "hint"]
Proposing = Literal["sat", "local", "lists", "lattice", "pairs"]


class FirstNetwork(NamedTuple):
    """What the first search has shown of the problem's size."""

    work: int = 0  # of building its network
    entries: int = 0  # of the problem
    values: int = 0  # in the bitsets of its domains


@dataclass(frozen=True)
class Kind:
    """A kind of subsolver: what the portfolio knows of a search before it starts one."""

    name: Backtracking | Learning | Proposing
    default_share: str = "1"
    summary: str = ""  # for the help of its parameter
    learns: bool = False  # its network is encoded for clause learning
    needs_solution: bool = False
    is_teamwork: bool = False  # a message starts it, and it works on the first stage with its like in other workers
    is_plain: bool = False  # it builds the standard network, with nothing added
    is_complete: bool = False  # it can finish any instance alone
    is_urgent: bool = False  # it starts as soon as there is a solution, whatever it costs to build
    # What it costs to start, about: in networks of MAC, and in work for each entry of the problem and each value.
    cost_in_networks: float = 1.5
    cost_per_entry: int = 0
    cost_per_value: int = 20  # a descent removes nearly every value, and an eager encoding names each
    delay: float = 1  # on that cost, once there is a solution: the searches for better ones go before the provers
    factor: float = 1  # on its share

    def starting_work(self, first: FirstNetwork) -> float:
        return (
            self.cost_in_networks * first.work
            + self.cost_per_entry * first.entries
            + self.cost_per_value * first.values
        )

    def make(self, networks: Networks, settings: Settings) -> Search | None:
        """Start the search, or return None if it does not suit the problem.

        Each is imported only now, so that an easy solve pays for none but MAC. mypy checks that no name is missing.
        """
        match self.name:
            case "mac":
                return MacSearch(networks.build(learning=False), settings)
            case "steady":
                from xcsp_solver.search.long_run_mac.search import LongRunMacSearch

                return LongRunMacSearch(networks.build(learning=False), settings)
            case "split":
                from xcsp_solver.search.cube_and_conquer.search import CubeAndConquerSearch

                return CubeAndConquerSearch(networks.build(learning=False), settings)
            case "btd":
                from xcsp_solver.search.btd.search import BtdSearch, promising_btd

                return (BtdSearch if self.is_complete else promising_btd)(networks.build(learning=False), settings)
            case "learning":
                from xcsp_solver.search.learning.search import LearningSearch

                return LearningSearch(networks.build(learning=True), settings)
            case "cores":
                from xcsp_solver.search.cores.search import core_search

                return core_search(networks, settings)
            case "lp":
                from xcsp_solver.search.lp_guided.search import lp_search

                return lp_search(networks, settings)
            case "lns":
                from xcsp_solver.search.lns.search import lns_search

                return lns_search(networks, settings)
            case "hint":
                from xcsp_solver.search.warm_start.search import warm_start_search

                return warm_start_search(networks, settings)
            case "sat":
                from xcsp_solver.search.sat.search import clausal_search, sat_search

                return (clausal_search if self.is_complete else sat_search)(networks, settings)
            case "local":
                from xcsp_solver.search.local.search import local_search

                return local_search(networks, settings)
            case "lists":
                from xcsp_solver.search.serial_schedules.search import serial_schedule_search

                return serial_schedule_search(networks, settings)
            case "lattice":
                from xcsp_solver.search.lattice.search import lattice_search

                return lattice_search(networks, settings)
            case "pairs":
                from xcsp_solver.search.min_conflicts.search import min_conflicts_search

                return min_conflicts_search(networks, settings)


MAC = Kind("mac", "0.7", "MAC", is_plain=True, is_complete=True, cost_in_networks=1)
STEADY = Kind("steady", "0.8", "MAC in long runs", is_plain=True, is_complete=True, delay=8)
SPLIT = Kind("split", "2", "a proof that several cores share", is_plain=True, is_teamwork=True)
LEARNING = Kind("learning", "1.5", "clause learning", learns=True, is_plain=True, is_complete=True, delay=4)
SAT = Kind("sat", "4", "clause learning on an eager encoding, on a CSP")
LP = Kind("lp", "0.3", "clause learning with a linear relaxation, on a COP", learns=True, cost_in_networks=10, delay=2)
PROMISING_BTD = Kind("btd", "1", "BTD, on a CSP that decomposes well", is_plain=True)
CORES = Kind("cores", "0.5", "core-guided search, on a COP", learns=True, needs_solution=True, delay=12)
LOCAL = Kind("local", "0.7", "local search", cost_per_entry=1000, cost_per_value=0)
LISTS = Kind("lists", "0.5", "list scheduling, on tasks of fixed shape", cost_in_networks=1, cost_per_value=0)
LATTICE = Kind("lattice", "0.5", "lattice reduction, on a CSP with linear equations", cost_in_networks=1)
PAIRS = Kind("pairs", "0.5", "min-conflicts, on a CSP of binary constraints")
LNS = Kind("lns", "1.5", "large neighbourhood search, on a COP", learns=True, is_urgent=True)
HINT = Kind("hint", "4", learns=True)
# These two start on any problem that they are given, where SAT and PROMISING_BTD first judge whether it suits them.
CLAUSAL, BTD = (replace(kind, is_complete=True) for kind in (SAT, PROMISING_BTD))
# These keep a core busy where the other searches of its worker do not suit the problem, or give up.
SPARE_MAC, SPARE_LEARNING = (replace(kind, factor=0.1) for kind in (MAC, LEARNING))

_ABOUT = "the first share of the work that goes to {}; 0 for none"
SHARES: dict[str, Parameter[float]] = {
    kind.name: real(f"auto.{kind.name}", kind.default_share, _ABOUT.format(kind.summary), 0, 1000)
    for kind in (MAC, STEADY, SPLIT, LEARNING, SAT, LP, BTD, CORES, LOCAL, LISTS, LATTICE, PAIRS, LNS)
}

Selection = list[tuple[Kind, float]]  # with their first shares; of those that are due to start, the earlier goes first


def names_a_strategy(settings: Settings) -> bool:
    """Whether the user has chosen a heuristic or a restart policy. Then `auto` is MAC with exactly that strategy."""
    choices = ("heuristic", "value_heuristic", "last_conflict", "solution_saving", "ties")
    restarts = ("restarts", "restart_cutoff", "restart_factor", "restart_unit")
    return settings.conflict_ordering or any(getattr(settings, name) is not None for name in choices + restarts)


def _learners(settings: Settings, problem: Problem) -> list[Kind]:
    if problem.objective or names_a_strategy(settings) or not SHARES[SAT.name].among(settings.parameters):
        return [LEARNING]
    return [CLAUSAL] if is_clausal(problem) else [LEARNING, SAT]


def _csp_workers(learners: list[Kind], size: int) -> list[list[Kind]]:
    """The subsolvers of each worker, in a team of this size. Every worker has a complete one."""
    if size == 1:
        return [[MAC, LISTS, LATTICE, PAIRS, *learners, STEADY, PROMISING_BTD, LOCAL]]
    if size == 2:
        return [[MAC, LISTS, PAIRS, STEADY, LOCAL, LATTICE, PROMISING_BTD], learners]
    if size == 3:
        return [[MAC, LISTS, PAIRS, LOCAL], learners, [STEADY, LATTICE, PROMISING_BTD]]
    eager = [*learners[-1:], SPARE_LEARNING] if SAT in learners else learners
    four = [[MAC, LISTS, PAIRS, LOCAL], eager, [STEADY, LATTICE, PROMISING_BTD], [LEARNING]]
    return [*four, [MAC], [LOCAL, PAIRS, SPARE_MAC], [BTD], [*learners[-1:], LOCAL, SPARE_MAC]]


def _cop_workers(size: int) -> list[list[Kind]]:
    if size == 1:
        return [[MAC, LISTS, LNS, LEARNING, LOCAL, LP, STEADY, CORES]]
    if size == 2:
        return [[MAC, LISTS, LNS, LOCAL, STEADY], [LEARNING, CORES, LP]]
    if size == 3:
        return [[MAC, LISTS, LOCAL, STEADY], [LEARNING, CORES, LP], [SPARE_MAC, LNS]]
    four = [[MAC, LISTS, LOCAL], [LEARNING, CORES], [SPARE_MAC, LNS], [LP, STEADY]]
    return [*four, [LEARNING], [LOCAL, LISTS, SPARE_MAC], [SPARE_LEARNING, LNS], [SPARE_LEARNING, CORES, LP]]


def choose_subsolvers(settings: Settings, problem: Problem, rank: int = 0, size: int = 1) -> Selection:
    """The subsolvers of worker `rank` in a team of this size."""
    return [(HINT, float(HINT.default_share))] * bool(len(problem.hint[0])) + _select(settings, problem, rank, size)


def _select(settings: Settings, problem: Problem, rank: int, size: int) -> Selection:
    optimises = problem.objective is not None
    learners = _learners(settings, problem)
    if settings.search == "btd" and not optimises:
        return [(BTD, 1)]
    if settings.search == "learning":
        helpers = [LP] if settings.debug_solution is not None else [LNS, CORES, LP]
        kinds = [*learners, *helpers] if optimises and not settings.heuristic else learners
    elif settings.search != "auto" or names_a_strategy(settings):
        return [(MAC, 1)]
    else:
        workers = _csp_workers(learners, size) if not optimises else _cop_workers(size)
        kinds = workers[rank % len(workers)] + [SPLIT] * (size > 1)
    shares = (SHARES[k.name].among(settings.parameters) * k.factor for k in kinds)
    chosen = [(kind, share) for kind, share in zip(kinds, shares, strict=True) if share]
    return chosen if any(kind.is_complete for kind, _ in chosen) else [(MAC, 1)]
