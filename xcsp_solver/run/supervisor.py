"""Runs the workers of a solve and holds the best answer, so that it can be given whatever they are doing."""

import math
import mmap
import os
import signal
import time
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any

from xcsp_parser.instance import Instance
from xcsp_solver.engine.buffers import OUT_OF_MEMORY_STATUS
from xcsp_solver.run import memory
from xcsp_solver.run.messages import Comment, Failure, Finished, Loaded, Searching, Solution, Status
from xcsp_solver.run.options import Request
from xcsp_solver.run.processes import Child
from xcsp_solver.run.worker import Worker
from xcsp_solver.search.listener import Progress
from xcsp_solver.search.team import News

POLL_SECONDS = 0.02
GRACE_SECONDS = 0.2  # for a worker that was told to stop, to check its solution and make its remarks


@dataclass
class State:
    """A run, so far."""

    start: float
    outline: Instance | None = None
    sign: int = 0
    search_start: float | None = None
    best: Solution | None = None
    solutions: int = 0
    bound: int | None = None
    complete: bool = False
    failure: Failure | None = None
    stopped_by: str | None = None
    progress: dict[int, Progress] = field(default_factory=dict)  # by worker

    @property
    def status(self) -> Status:
        if self.failure and self.failure.kind != "memory":
            return Status.UNSUPPORTED if self.failure.kind == "unsupported" else Status.UNKNOWN
        if self.best is None:
            return Status.UNSATISFIABLE if self.complete else Status.UNKNOWN
        return Status.OPTIMUM if self.complete and self.sign else Status.SATISFIABLE

    def statistics(self) -> dict[str, int | float]:
        counts = Counter({"NODES": 0, "CONFLICTS": 0, "RESTARTS": 0})
        for progress in self.progress.values():
            counts.update(progress.statistics)
        now = time.monotonic()
        loaded = self.search_start or now
        return {**counts, "LOAD SECONDS": round(loaded - self.start, 3), "SEARCH SECONDS": round(now - loaded, 3)}

    def proven_bound(self) -> int | None:
        """No cost is better."""
        return (self.best.cost if self.best else None) if self.complete else self.bound

    def found_solutions(self) -> int:
        return max([self.solutions, *(progress.solutions for progress in self.progress.values() if not self.sign)])


class Observer:
    """Hears of a run as it goes."""

    def comment(self, text: str) -> None:
        pass

    def solution(self, state: State) -> None:
        pass

    def tick(self, state: State) -> None:
        pass


class Supervisor:
    def __init__(self, request: Request, observer: Observer, start: float) -> None:
        self.request, self.observer, self.state = request, observer, State(start)
        self.children: dict[Connection, tuple[int, Child]] = {}
        self.stop_flag = mmap.mmap(-1, 1)
        self.give_up_at = math.inf
        self.is_over = False
        self._comments: set[str] = set()
        self._ended: list[Child] = []

    def stop(self, reason: str) -> None:
        """Safe in a signal handler."""
        if self.state.stopped_by is None:
            self.state.stopped_by, self.stop_flag[0] = reason, 1
            self.give_up_at = time.monotonic() + (GRACE_SECONDS if self.state.search_start else 0)

    def run(self) -> State:
        """Call `reap` afterwards, once the answer is out."""
        try:
            self._start_workers()
            while not self.is_over and self.children and time.monotonic() < self.give_up_at:
                for link in wait(list(self.children), POLL_SECONDS):
                    self._read(link)  # type: ignore[arg-type]
                self._watch_limits()
                self.observer.tick(self.state)
        finally:
            for _, child in self.children.values():
                child.kill()
                self._ended.append(child)
        return self.state

    def reap(self) -> None:
        while self._ended:
            self._ended.pop().reap()

    def _start_workers(self) -> None:
        request, allowance = self.request, None
        plain = not request.settings.count and request.settings.solution_limit == 1
        size = request.cores if plain else 1
        if request.memory_limit is not None:
            allowance = (request.memory_limit * memory.MIB - memory.resident_bytes(os.getpid())) // size

        def work(rank: int, link: Connection) -> None:
            Worker(request, rank, size, link, self.stop_flag).work(allowance)

        for rank in range(size):
            child = Child(partial(work, rank))
            self.children[child.link] = rank, child

    def _watch_limits(self) -> None:
        timeout, limit = self.request.timeout, self.request.memory_limit
        if timeout is not None and time.monotonic() >= self.state.start + timeout:
            self.stop("the time limit")
        if limit is not None and not self.is_over:
            pids = [os.getpid(), *(child.pid for _, child in self.children.values())]
            if sum(map(memory.resident_bytes, pids)) > limit * memory.MIB:
                self.state.failure, self.is_over = Failure("out of memory", "memory"), True

    def _read(self, link: Connection) -> None:
        rank, child = self.children[link]
        try:
            message = link.recv()
        except (EOFError, OSError):
            del self.children[link]
            self._fail(self._cause_of_death(child.reap()))
        else:
            if not self.is_over:
                self._handle(rank, message)

    def _cause_of_death(self, status: int) -> Failure:
        """A library that cannot allocate may abort, and the system's last resort is SIGKILL."""
        is_limited = self.request.memory_limit is not None or memory.has_system_limit()
        if status == OUT_OF_MEMORY_STATUS or (is_limited and status != -signal.SIGKILL):
            return Failure("out of memory", "memory")
        if status == -signal.SIGKILL:
            return Failure("the search was killed, perhaps for want of memory", "memory")
        return Failure(f"the search ended with status {status}", "internal")

    def _fail(self, failure: Failure) -> None:
        """The others go on if one has only run out of memory."""
        if self.is_over:
            return
        if failure.kind != "memory" or not self.children:
            self.state.failure, self.is_over = failure, True

    def _handle(self, rank: int, message: Any) -> None:
        state = self.state
        if isinstance(message, Progress):
            state.progress[rank] = message
            if message.bound is not None and (state.bound is None or state.sign * (message.bound - state.bound) > 0):
                state.bound = message.bound
        elif isinstance(message, Solution):
            self._take_solution(message)
        elif isinstance(message, News):
            for other, child in self.children.values():
                if other != rank:
                    child.post(message)
        elif isinstance(message, Comment):
            self._comment(message.text)
        elif isinstance(message, Loaded):
            state.outline, state.sign = message.outline, message.sign
            self._comment(message.summary)
        elif isinstance(message, Searching):
            state.search_start = state.search_start or time.monotonic()
        elif isinstance(message, Failure):
            self._fail(message)
        elif isinstance(message, Finished):
            self._finish(message)

    def _comment(self, text: str) -> None:
        if self.request.cores == 1 or text not in self._comments:
            self._comments.add(text)
            self.observer.comment(text)

    def _take_solution(self, solution: Solution) -> None:
        state, limit = self.state, self.request.settings.solution_limit
        if state.best is not None and solution.cost is not None and state.best.cost is not None:
            enough = limit != 1 and state.solutions == limit
            if enough or state.sign * (solution.cost - state.best.cost) >= 0:
                return
        state.best, state.solutions = solution, state.solutions + 1
        self.observer.solution(state)
        if state.sign and limit != 1 and state.solutions == limit:
            self.stop("the number of solutions")

    def _finish(self, finished: Finished) -> None:
        state, self.is_over = self.state, True
        if finished.checked is None or state.best is None:
            state.complete = finished.complete and finished.checked is state.best
        elif finished.checked.cost == state.best.cost:
            state.best, state.complete = finished.checked, finished.complete
