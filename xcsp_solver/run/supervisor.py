"""Runs the workers of a solve and holds the best answer, so that it can be given whatever they are doing."""

import math
import mmap
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any

from xcsp_solver.run import processor_time
from xcsp_solver.run.failures import OUT_OF_MEMORY, cause_of_death
from xcsp_solver.run.memory import Budget
from xcsp_solver.run.messages import Comment, Failure, Finished, Loaded, Searching, Solution
from xcsp_solver.run.options import Request
from xcsp_solver.run.processes import Child, Divided, Lineage, Process
from xcsp_solver.run.source import Source
from xcsp_solver.run.state import PROCESSOR_LIMIT, SOLUTION_LIMIT, TIME_LIMIT, Observer, State
from xcsp_solver.run.worker import Worker
from xcsp_solver.search.listener import Progress
from xcsp_solver.search.team import News

POLL_SECONDS = 0.02
GRACE_SECONDS = 0.2  # for a worker that was told to stop, to check its solution and make its remarks


@dataclass
class _Member:
    rank: int
    process: Process
    short_of_memory: bool = False  # when last seen alive


class Supervisor:
    def __init__(self, request: Request, observer: Observer, start: float, is_guest: bool = False) -> None:
        """A guest runs in its caller's process, which the limits leave out."""
        self.request, self.observer, self.state, self.is_guest = request, observer, State(start), is_guest
        self.source = Source(request.path, request.model_options)
        self.budget = Budget(request.memory_limit, request.workers, is_guest)
        self.processor_seconds = processor_time.allowed_seconds()
        self.members: dict[Connection, _Member] = {}
        self.stop_flag = mmap.mmap(-1, 1)
        self.give_up_at = math.inf
        self._founder: Child | None = None  # it has loaded the instance, and divided into the members
        self._is_checking = False
        self._next_poll = 0.0
        self._comments: set[str] = set()
        self._ended: list[Process] = []

    def stop(self, reason: str) -> None:
        """Safe in a signal handler."""
        if self.state.stopped_by is None:
            self.state.stopped_by, self.stop_flag[0] = reason, 1
            self.give_up_at = time.monotonic() + (GRACE_SECONDS if self.state.search_start else 0)

    def run(self, task: Callable[[Worker], Finished] = Worker.search) -> State:
        """Call `reap` afterwards, once the answer is out."""
        try:
            self._start(task)
            self._attend()
            while self.state.begin_next_level() and not self.state.stopped_by:
                self.reap()
                self._start(partial(Worker.resume, level=self.state.level, best=self.state.best))
                self._attend()
            if solution := self.state.unchecked:
                self._check(solution)
        finally:
            self._dismiss_all()
            self.source.close()
        return self.state

    def reap(self) -> None:
        while self._ended:
            self._ended[0].kill()  # a founder must outlive the reaping of its members
            self._ended.pop(0).reap()

    def _check(self, solution: Solution) -> None:
        """In a new worker: its finder is gone, and this process lacks the constraints."""
        self._is_checking = True
        if time.monotonic() < self.give_up_at:
            self.budget = Budget(self.request.memory_limit, 1, self.is_guest)
            self._start(partial(Worker.check, solution=solution))
            self._attend()
        if self.state.unchecked and time.monotonic() >= self.give_up_at:
            self.observer.comment("the solution is not checked: no time is left")

    def _start(self, task: Callable[[Worker], Finished]) -> None:
        def work(lineage: Lineage) -> None:
            Worker(self.request, self.source, self.budget, lineage, self.stop_flag).work(task)

        try:
            child = Child(work, self.request.workers if self.request.workers > 1 else 0)
        except OSError as error:
            self._fail(Failure(f"cannot start a worker: {error.strerror}", "internal"))
        else:
            self.members[child.link] = _Member(0, child)

    def _attend(self) -> None:
        """Until no worker is left."""
        while self.members and time.monotonic() < self.give_up_at:
            for link in wait(list(self.members), POLL_SECONDS):
                if member := self.members.get(link):  # type: ignore[call-overload]
                    self._read(member)
            if time.monotonic() >= self._next_poll:
                self._next_poll = time.monotonic() + POLL_SECONDS / 2
                self._watch_limits()
                self.observer.tick(self.state)
        self._dismiss_all()

    def _dismiss(self, member: _Member) -> None:
        del self.members[member.process.link]
        member.process.kill()
        self._ended.append(member.process)

    def _dismiss_all(self) -> None:
        for member in list(self.members.values()):
            self._dismiss(member)
        if self._founder:
            self._ended.append(self._founder)
            self._founder = None

    def _watch_limits(self) -> None:
        if not self.members:
            return
        if self.request.timeout is not None and time.monotonic() >= self.state.start + self.request.timeout:
            self.stop(TIME_LIMIT)
        if self.request.parent not in (None, os.getppid()):
            self.stop("the end of the calling process")
        pids = [member.process.pid for member in self.members.values()]
        if self.processor_seconds < math.inf:
            watched = pids if self.is_guest else [os.getpid(), *pids]
            if max(map(processor_time.used_seconds, watched)) >= self.processor_seconds:
                self.stop(PROCESSOR_LIMIT)
        for member in self.members.values():
            if (short := self.budget.is_short(member.process.pid)) is not None:
                member.short_of_memory = short
        if self.budget.is_exceeded(self._founder.pid if self._founder else None, pids):
            self._dismiss_all()
            self._fail(OUT_OF_MEMORY)

    def _read(self, member: _Member) -> None:
        try:
            message = member.process.link.recv()
        except (EOFError, OSError):
            del self.members[member.process.link]
            status, seconds = member.process.reap()
            if seconds >= self.processor_seconds:  # the system was quicker than `_watch_limits`
                self.stop(PROCESSOR_LIMIT)
            else:
                self._fail(cause_of_death(status, member.short_of_memory))
        else:
            self._handle(member, message)

    def _fail(self, failure: Failure) -> None:
        """The other workers go on, unless the fault is theirs too or they have nothing left to find."""
        state = self.state
        if failure.kind == "unsound":  # what this worker has told the others may have misled them
            state.best, state.bound, state.complete = None, None, False
        elif self._is_checking:
            self.observer.warning(f"the solution is not checked: {failure.cause}")
            return
        elif self.members and failure.kind != "input" and (state.signs or state.best is None):
            self.observer.warning(f"one worker is lost, and the others go on: {failure}")
            return
        state.failure = failure
        self._dismiss_all()

    def _handle(self, member: _Member, message: Any) -> None:
        state = self.state
        if isinstance(message, Progress):
            state.take_progress(member.rank, message)
        elif isinstance(message, Solution):
            self._take_solution(message)
        elif isinstance(message, News):
            for other in self.members.values():
                if other is not member:
                    other.process.post(message)
        elif isinstance(message, Comment):
            self._comment(message.text)
        elif isinstance(message, Loaded):
            state.outline, state.signs = message.outline, message.signs
            self._comment(message.summary)
        elif isinstance(message, Divided):
            self._take_offspring(member.process, message)
        elif isinstance(message, Searching):
            state.search_start = state.search_start or time.monotonic()
        elif isinstance(message, Failure):
            self._dismiss(member)
            self._fail(message)
        elif isinstance(message, Finished):
            self._dismiss(member)
            if state.sums_counts and message.complete and self.members:  # the others have yet to count their parts
                return
            state.take_ending(message)
            if message.complete or not state.unchecked:  # else its finder is stopping too, and checks it
                self._dismiss_all()
        else:
            self.observer.message(message)

    def _take_offspring(self, founder: Process, divided: Divided) -> None:
        assert isinstance(founder, Child)
        self._founder, self.state.sums_counts = founder, self.request.settings.count
        self.members = {each.link: _Member(rank, each) for rank, each in enumerate(founder.offspring(divided))}

    def _comment(self, text: str) -> None:
        if self.request.cores == 1 or text not in self._comments:
            self._comments.add(text)
            self.observer.comment(text)

    def _take_solution(self, solution: Solution) -> None:
        state, limit = self.state, self.request.settings.solution_limit
        enough = limit if state.signs and limit != 1 else None  # the search of a CSP counts for itself
        if state.solutions != enough and state.take_solution(solution):
            self.observer.solution(state)
            if state.solutions == enough:
                self.stop(SOLUTION_LIMIT)
