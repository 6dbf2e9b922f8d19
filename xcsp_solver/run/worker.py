"""A worker: reads the instance, searches it, and checks what it has found. It prints nothing."""

import gc
import os
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from mmap import mmap
from multiprocessing.connection import Connection
from pathlib import Path

from xcsp_parser.answer import read_answer
from xcsp_parser.errors import InputError
from xcsp_parser.instance import Instance
from xcsp_parser.messages import one_line
from xcsp_parser.solutions import values_by_number
from xcsp_solver.check import check_solution
from xcsp_solver.jit import Ints
from xcsp_solver.jit.loader import compile_listeners
from xcsp_solver.run.counting import without_objective
from xcsp_solver.run.failures import WrongSolution, failure_of
from xcsp_solver.run.memory import Budget
from xcsp_solver.run.messages import Comment, Finished, Loaded, Searching, Solution
from xcsp_solver.run.options import Request
from xcsp_solver.run.sizes import summarise
from xcsp_solver.run.source import Source
from xcsp_solver.search.listener import Progress
from xcsp_solver.search.solve import solve
from xcsp_solver.search.team import News

SHEDDING_SECONDS = 2.0  # between two sheddings, so that search goes on when they free nothing


class Worker:
    """It is the listener of its solve, and its link to the team."""

    def __init__(
        self, request: Request, source: Source, budget: Budget, rank: int, link: Connection, stop_flag: mmap
    ) -> None:
        self.request, self.source, self.budget, self.link, self.stop_flag = request, source, budget, link, stop_flag
        self.rank, self.size = rank, request.workers
        self.supervisor = os.getppid()
        self.best: Solution | None = None
        self.is_searching = False
        self.shed_at = self.sign = 0

    def work(self, task: Callable[["Worker"], Finished]) -> None:
        gc.disable()  # loading makes millions of objects and few cycles
        try:
            self.budget.cap_own_memory()
            self.link.send(task(self))
        except Exception as error:
            self.link.send(failure_of(error, bool(self.budget.is_short(os.getpid()))))

    def search(self) -> Finished:
        compile_listeners[:] = [self._announce_compiling]
        settings = self.request.settings
        instance = self.instance = self.source.read()
        searched = without_objective(instance) if settings.count else instance
        objective = searched.objective
        self.sign = 0 if objective is None else -1 if objective.maximize else 1
        self.link.send(Loaded(replace(instance, constraints=(), objective=None), self.sign, summarise(instance)))
        if self.request.witness_path is not None:
            settings = replace(settings, witness=_read_witness(instance, self.request.witness_path))
        complete = solve(searched, settings, self, self if self.size > 1 else None)
        self._check_best()
        return Finished(complete, self.best)

    def check(self, solution: Solution) -> Finished:
        """In place of a search: the solution of a worker that could not check it."""
        self.instance, self.best = self.source.read_again(), solution
        self._check_best()
        return Finished(False, self.best)

    @contextmanager
    def loading(self) -> Iterator[None]:
        gc.disable()
        yield
        gc.freeze()
        gc.enable()
        if not self.is_searching:
            self.is_searching = True
            self.link.send(Searching())

    def _announce_compiling(self, name: str) -> None:
        self.comment("compiling kernels, on the first run only; `xcsp-solver compile` does them all at once")
        compile_listeners.clear()

    def _check_best(self) -> None:
        if self.best is not None and not self.best.is_checked:
            verdict = check_solution(self.instance, self.best.values.tolist())
            if not verdict.valid:
                raise WrongSolution(f"the checker rejects the solution: {verdict.message}")
            if verdict.cost != self.best.cost and not self.request.settings.count:
                raise WrongSolution(f"the checker finds the cost {verdict.cost}, not {self.best.cost}")
            self.best = replace(self.best, is_checked=True)

    def comment(self, text: str) -> None:
        self.link.send(Comment(text))

    def solution(self, values: Ints, cost: int | None) -> None:
        """One that is printed at once is checked at once."""
        self.best = Solution(values, cost)
        if self.request.settings.solution_limit != 1:
            self._check_best()
        self.link.send(self.best)

    def adopt(self, values: Ints, cost: int) -> None:
        self.best = Solution(values, cost)

    def progress(self, progress: Progress) -> None:
        self.link.send(replace(progress, statistics=Counter({name: int(n) for name, n in progress.statistics.items()})))

    def should_stop(self) -> bool:
        return bool(self.stop_flag[0]) or os.getppid() != self.supervisor

    def memory_is_short(self) -> bool:
        now = int(time.monotonic() / SHEDDING_SECONDS)
        if now == self.shed_at or not self.budget.is_short(os.getpid()):
            return False
        self.shed_at = now
        return True

    def send(self, news: News) -> None:
        self.link.send(news)

    def receive(self) -> list[News]:
        arrived = []
        while self.link.poll():
            arrived.append(self.link.recv())
        return arrived


def _read_witness(instance: Instance, path: str) -> list[int]:
    try:
        answer = read_answer(Path(path).read_text(errors="replace"))
    except OSError as error:
        raise InputError(f"cannot read '{one_line(path, 200)}': {error.strerror}") from None
    if answer.instantiation is None:
        raise InputError(f"'{one_line(path, 200)}' holds no solution")
    values = values_by_number(instance, answer.instantiation)
    if not (verdict := check_solution(instance, values)).valid:
        raise InputError(f"the known solution is wrong: {verdict.message}")
    least = [instance.domains[position].intervals[0].low for position in instance.domain_of.tolist()]
    return [low if value is None else value for value, low in zip(values, least, strict=True)]
