"""Keeping the processes of a run within its memory limit."""

import contextlib
import os
import resource
import sys
from collections.abc import Sequence

from xcsp_solver.search.room import limits_of, usage_of

MIB = 1 << 20
SPARE_SHARE = 0.2  # of the limit; with less left, searches shed what they have learnt
MAPPED_LATER = 24 * MIB  # pages of libraries that will be read in, which no limit on data counts


class Budget:
    """A guest runs in its caller's process, and is charged neither for that nor for what forks inherit from it."""

    def __init__(self, limit_mib: int | None, workers: int, is_guest: bool) -> None:
        self._limit = None if limit_mib is None else limit_mib * MIB
        self._is_guest = is_guest
        self._inherited = 0
        self._room: int | None = None  # for all the workers
        self._share: int | None = None  # of each
        self._most_touched: int | None = None  # by this worker
        self._given_limits = resource.getrlimit(resource.RLIMIT_DATA)
        if self._limit is not None:
            own = _resident_bytes(os.getpid())
            self._inherited = own - usage_of(os.getpid()).from_files if is_guest else 0
            self._room = max(self._limit - (0 if is_guest else own), 0)
            self._share = self._room // workers

    def is_exceeded(self, founder: int | None, workers: Sequence[int]) -> bool:
        """What the workers still share with their founder counts once. That is slow to read, so it is done last."""
        if self._limit is None:
            return False
        room = self._limit - (0 if self._is_guest else _resident_bytes(os.getpid()))
        if founder is None:
            return sum(max(_resident_bytes(pid) - self._inherited, 0) for pid in workers) > room
        room -= max(_resident_bytes(founder) - self._inherited, 0)
        return sum(map(_resident_bytes, workers)) > room and sum(map(_private_bytes, workers)) > room

    def cap_own_memory(self, sharers: int = 1) -> None:
        """Have the system refuse an allocation that could take this worker past its share of what is left."""
        if self._room is not None and (usage := usage_of(os.getpid())).data:
            room = max(self._room + self._inherited - usage.resident - MAPPED_LATER, 0) // sharers
            self._most_touched = usage.touched + room
            self.renew_cap()

    def renew_cap(self) -> None:
        """The system counts what is reserved. Much of that is never touched, and so is given back to the worker."""
        if self._most_touched is not None:
            usage, (soft, hard) = usage_of(os.getpid()), self._given_limits
            cap = usage.data + max(self._most_touched - usage.touched, 0)
            most = sys.maxsize if soft == resource.RLIM_INFINITY else soft
            resource.setrlimit(resource.RLIMIT_DATA, (min(cap, most), hard))

    def is_short(self, pid: int) -> bool | None:
        """Whether a worker is near what `ulimit -v`, or `cap_own_memory`, allows. None if it is gone."""
        try:
            limits = limits_of(pid)
        except OSError:
            return None
        for kind, allowed, used in limits:
            if not used:
                return None
            share = self._share if kind == resource.RLIMIT_DATA else None
            if allowed - used <= SPARE_SHARE * (allowed if share is None else min(allowed, share)):
                return True
        return False


def _resident_bytes(pid: int) -> int:
    if sys.platform != "linux":
        import psutil

        with contextlib.suppress(psutil.Error):
            return int(psutil.Process(pid).memory_info().rss)
    return usage_of(pid).resident


def _private_bytes(pid: int) -> int:
    import psutil

    with contextlib.suppress(psutil.Error):
        return int(psutil.Process(pid).memory_full_info().uss)
    return 0
