"""All contact with the solver. It runs in a forked child, which alone sees the patches."""

import logging.handlers
import random
import sys
import tempfile
import traceback
from contextlib import nullcontext
from functools import cache, partial
from io import BytesIO
from unittest.mock import patch

import xcsp_solver
from tests.differential.forked_team import ForkedTeam
from tests.differential.isolation import Crashed, Stuck, in_child
from tests.differential.lockstep import first_result
from tests.differential.runs import Answer
from xcsp_parser import read_instance
from xcsp_parser.errors import UnsupportedError
from xcsp_solver.cdcl import driver
from xcsp_solver.check import check_solution
from xcsp_solver.cnf import integers
from xcsp_solver.configuration.validation import check_settings
from xcsp_solver.constraints.all_different import posting as different_posting
from xcsp_solver.constraints.circuit import relation as circuit
from xcsp_solver.constraints.linear import chains
from xcsp_solver.jit import Entry
from xcsp_solver.loading import load
from xcsp_solver.portfolio.solve import solve
from xcsp_solver.problem.budgets import Budgets
from xcsp_solver.run.compilation import compile_all
from xcsp_solver.search.networks import Networks
from xcsp_solver.search.restarts import ENDLESS, RestartSchedule
from xcsp_solver.settings import Settings

WORK = 40_000_000  # for one run, on the solver's deterministic clock
PATIENT_WORK = 50 * WORK
TURN_OVERHEAD = 40_000  # what the Python between two turns takes, on that clock
SEARCH_FOLDERS = ("xcsp_solver.search.", "xcsp_solver.portfolio.")
PUBLIC_SECONDS = 0.5


@cache
def _load_kernels():
    """Once, rather than in every child."""
    compile_all(lambda name: None)
    return [entry.address for entry in Entry.registry]


def _set_search_constant(name, number):
    """In every module that defines or imports it."""
    holders = [m for path, m in sys.modules.items() if path.startswith(SEARCH_FOLDERS) and name in vars(m)]
    assert holders, f"the searches no longer have a constant {name}"
    for module in holders:
        setattr(module, name, number)


def _short_cutoff(next_cutoff):
    """So that a tournament has a winner in time."""
    return lambda *given: cutoff if (cutoff := next_cutoff(*given)) == ENDLESS else max(cutoff // 25, 1)


def _patch(run):
    if run.turn:
        constants = {"TURN": run.turn, "BUILD_PRICE": 0, "PROBING_AFTER": 3, "SPLITTING_AFTER": 0, "SOLITARY_WORK": 0}
        for name, number in constants.items():
            _set_search_constant(name, number)
        _set_search_constant("LOST_FRACTION", (0.0, 0.02, 0.25)[run.settings["seed"] % 3] if run.presolves_again else 1)
        _set_search_constant("EXCHANGE_TURNS", (2, 8)[run.settings["seed"] % 4 == 3])
        _set_search_constant("_free_searches", lambda: None)
        _set_search_constant("SPLITTING_TIMES", 1e300)
        patch.object(RestartSchedule, "next_cutoff", _short_cutoff(RestartSchedule.next_cutoff)).start()
        intervals = dict.fromkeys(("REDUCTION", "REPHASING", "VIVIFICATION", "ELIMINATION"), (5, 0.5))
        patch.multiple(driver, FIRST_MODE=10, COLLECTIONS_APART=1, **intervals).start()
    if run.is_frugal:
        luck = random.Random(run.settings["seed"])
        patch.object(Budgets, "affords", lambda *_: luck.random() < 0.3).start()
        patch.object(integers, "MAX_LISTED", luck.choice((2, 8))).start()
        patch.multiple(different_posting, FEWEST_SPARSE=0, SPARSENESS=0.1).start()
        patch.multiple(circuit, FEWEST_THROTTLED=0, NODES_PER_PAUSE=2).start()
        patch.object(chains, "LONG_CHAIN", 1).start()


class _Listener:
    """Of one worker. Those of a team share the answer and the networks, and so the budget."""

    def __init__(self, instance, sign, answer, networks, member, budget):
        self.instance, self.sign, self.answer, self.networks, self.member = instance, sign, answer, networks, member
        self.overhead, self.budget = 0, budget

    loading = nullcontext

    def adopt(self, values, cost):
        """Its finder has told it."""

    def comment(self, text):
        self.answer.comments.append(text)

    def solution(self, values, cost):
        verdict = check_solution(self.instance, values.tolist())
        assert verdict.valid and verdict.cost == cost, f"told the cost {cost}, but the checker says: {verdict}"
        self.overhead += 10 * TURN_OVERHEAD
        if self.answer.cost is None or self.sign * (cost or 0) < self.answer.cost:
            self.answer.values, self.answer.cost = values.tolist(), self.sign * (cost or 0)

    def progress(self, progress):
        answer = self.answer
        answer.count = int(progress.solutions)
        answer.searches.add(progress.active)
        if progress.bound is not None and (answer.bound is None or self.sign * progress.bound > answer.bound):
            answer.bound = self.sign * progress.bound

    def should_stop(self):
        self.member.give_way()
        self.overhead += TURN_OVERHEAD * self.member.size
        return self.overhead + sum(network.engine.work for network in self.networks) > self.budget

    def memory_is_short(self):
        return False


def _solve_directly(xml, sign, run, witness, answer):
    instance, networks = read_instance(BytesIO(xml)), []
    settings = Settings(**run.settings, debug_solution=witness if run.verifies else None)
    check_settings(settings)

    loaded, build = [], Networks.build

    def load_once(*arguments):
        """Budgets that run out at random would give each worker another problem."""
        loaded.append(loaded[0] if loaded else load(*arguments))
        return loaded[0]

    def build_and_note(*arguments, **options):
        networks.append(build(*arguments, **options))
        return networks[-1]

    def work(member):
        listener = _Listener(instance, sign, answer, networks, member, PATIENT_WORK if run.is_patient else WORK)
        return solve(instance, settings, listener, member if run.workers > 1 else None)

    patch("xcsp_solver.portfolio.solve.load", load_once).start()
    patch.object(Networks, "build", build_and_note).start()
    if not settings.count:
        answer.is_complete = first_result(work, run.workers)
        return
    team = ForkedTeam(run.workers, settings.seed)
    try:
        answer.is_complete = work(team)
    finally:
        answer.error = traceback.format_exc(limit=-3) if team.rank and sys.exception() else None
        team.finish(answer)


def _solve_publicly(xml, sign, run, _, answer):
    logging.getLogger("xcsp_solver").addHandler(log := logging.handlers.BufferingHandler(1000))
    found = []
    with tempfile.NamedTemporaryFile(suffix=".xml", buffering=0) as file:
        file.write(xml)
        options = {"timeout": PUBLIC_SECONDS, "cores": run.workers, "on_solution": found.append}
        try:
            result = xcsp_solver.solve(file.name, **options, **run.settings)
        except UnsupportedError as error:
            assert not found, f"a solution is lost to a refusal: {error}"
            raise
    for warning in (record.getMessage() for record in log.buffer if record.levelno >= logging.WARNING):
        if "64 bits" in warning:  # a refusal that came after a solution
            answer.refusal = warning
        else:
            answer.error = warning
    answer.is_complete = result.complete
    answer.bound = None if result.bound is None else sign * result.bound
    if result.values:
        answer.values, answer.cost = [*result.values.values()], sign * (result.cost or 0)


def _answer(problem, run, witness):
    _patch(run)
    answer, sign = Answer(), problem.objective.sign if problem.objective else 0
    try:
        (_solve_publicly if run.is_public else _solve_directly)(problem.written().encode(), sign, run, witness, answer)
    except UnsupportedError as error:
        answer.refusal = str(error)
    answer.is_overdue = run.is_patient and answer.has_run_out
    return answer


def ask_solver(problem, run, witness=None):
    _load_kernels()
    try:
        return in_child(partial(_answer, problem, run, witness))
    except Stuck:
        return Answer(is_stuck=True)
    except Crashed as error:
        return Answer(error=str(error))


def checked_cost(problem, values):
    """The checker's counterpart of `Problem.cost_of`."""
    verdict = check_solution(read_instance(BytesIO(problem.written().encode())), values)
    return (problem.objective.sign * verdict.cost if problem.objective else 0) if verdict.valid else None
