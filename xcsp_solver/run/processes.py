"""Starting and ending worker processes."""

import contextlib
import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from queue import SimpleQueue
from typing import Any

from xcsp_solver.engine.buffers import OUT_OF_MEMORY_STATUS
from xcsp_solver.run.signals import STOPPING_SIGNALS

_SET_PARENT_DEATH_SIGNAL = 1  # Linux's prctl


class Child:
    """A fork that runs `function(link)`. It may be killed at any time, which is what makes limits exact."""

    def __init__(self, function: Callable[[Connection], None]) -> None:
        self.link, far_end = Pipe()
        self.pid = os.fork()
        if not self.pid:
            status = 0
            try:
                self.link.close()
                _detach()
                function(far_end)
            except MemoryError:
                status = OUT_OF_MEMORY_STATUS
            finally:
                os._exit(status)
        far_end.close()
        self._outbox: SimpleQueue[Any] | None = None

    def post(self, message: Any) -> None:
        """Never waits, though the child may be too busy to read."""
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
        try:
            _, status, usage = os.wait4(self.pid, 0)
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
