"""Starting and ending worker processes."""

import contextlib
import ctypes
import os
import signal
import sys
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from queue import SimpleQueue
from typing import Any, NamedTuple

from xcsp_solver.engine.buffers import OUT_OF_MEMORY_STATUS
from xcsp_solver.run.signals import STOPPING_SIGNALS

_SET_PARENT_DEATH_SIGNAL = 1  # Linux's prctl


class Process(ABC):
    """It may be killed at any time, which is what makes limits exact."""

    def __init__(self, pid: int, link: Connection) -> None:
        self.pid, self.link = pid, link
        self._outbox: SimpleQueue[Any] | None = None

    def post(self, message: Any) -> None:
        """Never waits, though the process may be too busy to read."""
        if self._outbox is None:
            self._outbox = SimpleQueue()
            threading.Thread(target=self._deliver, args=(self._outbox,), daemon=True).start()
        self._outbox.put(message)

    def _deliver(self, outbox: "SimpleQueue[Any]") -> None:
        with contextlib.suppress(OSError):
            while (message := outbox.get()) is not None:
                self.link.send(message)

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)

    def reap(self) -> tuple[int, float]:
        """Its exit status, or minus the signal that ended it, and its processor time."""
        if self._outbox is not None:
            self._outbox.put(None)
        return self._wait()

    @abstractmethod
    def _wait(self) -> tuple[int, float]: ...


class Divided(NamedTuple):
    """A child has forked these processes, and from now on only reaps them."""

    pids: list[int]


class Lineage:
    """What a child has of its parent: a link, and spare ones for the processes that it may divide into."""

    def __init__(self, link: Connection, spare_links: list[Connection]) -> None:
        self.link, self._spare_links = link, spare_links

    def divide(self) -> int:
        """Returns in each of the new processes, with its rank. They share the memory that they do not change."""
        pids: list[int] = []
        for rank, own in enumerate(self._spare_links):
            if not (pid := os.fork()):
                for link in (self.link, *self._spare_links[rank + 1 :]):
                    link.close()
                self.link = own
                die_with_parent()
                return rank
            pids.append(pid)
            own.close()
        with contextlib.suppress(EOFError, OSError):
            self.link.send(Divided(pids))
            while True:
                self.link.send(_wait_for(self.link.recv()))
        os._exit(0)


class Child(Process):
    """A fork that runs `function(lineage)`, and may divide into `parts` processes."""

    def __init__(self, function: Callable[[Lineage], None], parts: int) -> None:
        near_ends, far_ends = zip(*(Pipe() for _ in range(1 + parts)), strict=True)
        if not (pid := os.fork()):
            status = 0
            try:
                for link in near_ends:
                    link.close()
                _detach()
                function(Lineage(far_ends[0], [*far_ends[1:]]))
            except MemoryError:
                status = OUT_OF_MEMORY_STATUS
            finally:
                os._exit(status)
        for link in far_ends:
            link.close()
        super().__init__(pid, near_ends[0])
        self._spare_links = near_ends[1:]

    def offspring(self, divided: Divided) -> list[Process]:
        """Reap them before this one is killed."""
        return [_Grandchild(pid, link, self) for pid, link in zip(divided.pids, self._spare_links, strict=True)]

    def _wait(self) -> tuple[int, float]:
        return _wait_for(self.pid)


class _Grandchild(Process):
    def __init__(self, pid: int, link: Connection, parent: Child) -> None:
        super().__init__(pid, link)
        self._parent = parent

    def _wait(self) -> tuple[int, float]:
        try:
            self._parent.link.send(self.pid)
            return self._parent.link.recv()
        except (EOFError, OSError):  # it has died with its parent
            return -signal.SIGKILL, 0.0


def _wait_for(pid: int) -> tuple[int, float]:
    try:
        _, status, usage = os.wait4(pid, 0)
    except ChildProcessError:  # the host ignores SIGCHLD
        return 0, 0.0
    return os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime


def _detach() -> None:
    """Signals to the whole group are for the supervisor, and so is standard output."""
    for number in STOPPING_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    die_with_parent()


def die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
