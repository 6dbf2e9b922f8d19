"""A worker: reads the instance, searches it, and checks what it has found. It prints nothing."""

import gc
import os
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from mmap import mmap

from xcsp_parser import read_instance
from xcsp_parser.instance import Instance
from xcsp_parser.solutions import format_costs
from xcsp_solver.check import check_solution, costs_of
from xcsp_solver.jit import Ints
from xcsp_solver.jit.loader import compile_listeners
from xcsp_solver.run.failures import WrongSolution, failure_of
from xcsp_solver.run.known_solutions import judge_warm_start, read_witness
from xcsp_solver.run.memory import Budget
from xcsp_solver.run.messages import Comment, Finished, Loaded, Searching, Solution
from xcsp_solver.run.objectives import at_level, without_objective
from xcsp_solver.run.options import Request
from xcsp_solver.run.processes import Lineage
from xcsp_solver.run.sizes import summarise
from xcsp_solver.run.source import Source
from xcsp_solver.search.listener import Progress
from xcsp_solver.search.settings import Settings
from xcsp_solver.search.solve import solve
from xcsp_solver.search.team import News

TICKET_BYTES = 2  # all the tickets must fit in a pipe
SHEDDING_SECONDS = 2.0  # between two sheddings, so that search goes on when they free nothing


class Worker:
    """It is the listener of its solve, and its link to the team."""

    def __init__(self, request: Request, source: Source, budget: Budget, lineage: Lineage, stop_flag: mmap) -> None:
        self.request, self.source, self.budget, self.stop_flag = request, source, budget, stop_flag
        self.lineage, self.link, self.parent = lineage, lineage.link, os.getppid()
        self.rank, self.size = 0, request.workers
        self.best: Solution | None = None
        self.is_searching = False
        self.shed_at = self.level = 0
        self.signs: tuple[int, ...] = ()
        self.reached: int | None = None  # the best cost that the search itself has found or heard of

    def work(self, task: Callable[["Worker"], Finished]) -> None:
        gc.disable()  # loading makes millions of objects and few cycles
        compile_listeners[:] = [self._announce_compiling]
        try:
            self.budget.cap_own_memory()
            finished = task(self)  # which may change the link, by forming a team
            self.link.send(finished)
        except Exception as error:
            self.link.send(failure_of(error, bool(self.budget.is_short(os.getpid()))))

    def search(self) -> Finished:
        settings = self.request.settings
        self._take_instance(instance := self.source.read(read_instance))
        self.link.send(Loaded(instance.outline(), self.signs, summarise(instance)))
        if self.request.witness_path is not None:
            settings = replace(settings, witness=read_witness(instance, self.request.witness_path))
        if self.request.warm_start is not None:
            if not self.signs and (settings.count or settings.solution_limit != 1):
                self.comment("warm start: not used when counting or listing")
            else:
                values, self.best = judge_warm_start(instance, self.request.warm_start, self.comment)
                settings = replace(settings, hint=values)
        if self.best is not None:
            self.link.send(self.best)
            if not self.signs:
                return Finished(True, self.best)
        return self._solve(without_objective(instance) if settings.count else at_level(instance, ()), settings)

    def resume(self, level: int, best: Solution | None) -> Finished:
        """Go on to a later objective, from a solution that is optimal for those before it."""
        assert best is not None
        self._take_instance(self.source.read_again(read_instance))
        self.level, self.best = level, best
        self.comment(f"objective {level} of {len(self.signs)} is optimal at {best.costs[level - 1]}")
        settings = replace(self.request.settings, hint=best.values.tolist())
        return self._solve(at_level(self.instance, best.costs[:level]), settings)

    def _take_instance(self, instance: Instance) -> None:
        self.instance = instance
        if not self.request.settings.count:
            self.signs = tuple(-1 if objective.maximize else 1 for objective in instance.objectives)

    def _solve(self, searched: Instance, settings: Settings) -> Finished:
        complete = solve(searched, settings, self, self if self.size > 1 else None)
        if complete and self.signs and self.best and self.reached != self.best.costs[self.level]:
            raise WrongSolution("the search has ruled out the solution that it started from")
        self._check_best()
        return Finished(complete, self.best)

    def check(self, solution: Solution) -> Finished:
        """In place of a search: the solution of a worker that could not check it."""
        self.instance, self.best = self.source.read_again(read_instance), solution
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
            if verdict.costs != self.best.costs and not self.request.settings.count:
                found, claimed = map(format_costs, (verdict.costs, self.best.costs))
                raise WrongSolution(f"the checker finds the cost {found}, not {claimed}")
            self.best = replace(self.best, is_checked=True)

    def comment(self, text: str) -> None:
        self.link.send(Comment(text))

    def solution(self, values: Ints, cost: int | None) -> None:
        """One that is printed at once is checked at once."""
        if self.adopt(values, cost):
            if self.request.settings.solution_limit != 1:
                self._check_best()
            self.link.send(self.best)

    def adopt(self, values: Ints, cost: int | None) -> bool:
        """False while the search is still behind the solution that it started from."""
        self.reached, level = cost, self.level
        if cost is not None and self.best and self.signs[level] * (self.best.costs[level] - cost) <= 0:
            return False
        costs = costs_of(self.instance, values.tolist()) if len(self.signs) > 1 else ()
        self.best = Solution(values, () if cost is None else (*costs[:level], cost, *costs[level + 1 :]))
        return True

    def progress(self, progress: Progress) -> None:
        self.link.send(replace(progress, statistics=Counter({name: int(n) for name, n in progress.statistics.items()})))

    def should_stop(self) -> bool:
        return bool(self.stop_flag[0]) or os.getppid() != self.parent

    def memory_is_short(self) -> bool:
        self.budget.renew_cap()
        now = int(time.monotonic() / SHEDDING_SECONDS)
        if now == self.shed_at or not self.budget.is_short(os.getpid()):
            return False
        self.shed_at = now
        return True

    def form(self, tickets: int = 0) -> Iterator[int]:
        reading, writing = os.pipe()
        os.write(writing, b"".join(ticket.to_bytes(TICKET_BYTES) for ticket in range(tickets)))
        os.close(writing)
        gc.freeze()  # or the collector would write to every page, and so copy it
        self.rank = self.lineage.divide()
        self.link, self.parent = self.lineage.link, os.getppid()
        self.budget.cap_own_memory(self.size)
        return map(int.from_bytes, iter(lambda: os.read(reading, TICKET_BYTES), b""))

    def send(self, news: News) -> None:
        self.link.send(news)

    def receive(self) -> list[News]:
        arrived = []
        while self.link.poll():
            arrived.append(self.link.recv())
        return arrived
