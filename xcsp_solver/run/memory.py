"""Keeping the processes of a run within its memory limit."""

import contextlib
import os
import resource
import sys
from collections.abc import Sequence

MIB = 1 << 20
SPARE_SHARE = 0.2  # of the limit; with less left, searches shed what they have learnt
MAPPED_LATER = 24 * MIB  # pages of libraries that will be read in, which no limit on data counts
_MAPPED, _RESIDENT, _FROM_FILES, _DATA = 0, 1, 2, 5  # the fields of /proc/PID/statm


class Budget:
    """A guest runs in its caller's process, and is charged neither for that nor for what forks inherit from it."""

    def __init__(self, limit_mib: int | None, workers: int, is_guest: bool) -> None:
        self._limit = None if limit_mib is None else limit_mib * MIB
        self._is_guest = is_guest
        self._inherited = 0
        self._room: int | None = None  # for all the workers
        self._share: int | None = None  # of each
        if self._limit is not None:
            own = _resident_bytes(os.getpid())
            self._inherited = own - _bytes(os.getpid(), _FROM_FILES) if is_guest else 0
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
        if self._room is not None and (data := _bytes(os.getpid(), _DATA)):
            room = max(self._room + self._inherited - _resident_bytes(os.getpid()) - MAPPED_LATER, 0) // sharers
            soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
            if soft == resource.RLIM_INFINITY or data + room < soft:
                resource.setrlimit(resource.RLIMIT_DATA, (min(data + room, sys.maxsize), hard))

    def is_short(self, pid: int) -> bool | None:
        """Whether a worker is near what `ulimit -v`, or `cap_own_memory`, allows. None if it is gone."""
        if sys.platform != "linux":
            return False
        for kind, field, share in ((resource.RLIMIT_AS, _MAPPED, None), (resource.RLIMIT_DATA, _DATA, self._share)):
            try:
                limit = resource.prlimit(pid, kind)[0]
            except OSError:
                return None
            if limit != resource.RLIM_INFINITY:
                if not (used := _bytes(pid, field)):
                    return None
                if limit - used <= SPARE_SHARE * (limit if share is None else min(limit, share)):
                    return True
        return False


def _resident_bytes(pid: int) -> int:
    if sys.platform != "linux":
        import psutil

        with contextlib.suppress(psutil.Error):
            return int(psutil.Process(pid).memory_info().rss)
    return _bytes(pid, _RESIDENT)


def _private_bytes(pid: int) -> int:
    import psutil

    with contextlib.suppress(psutil.Error):
        return int(psutil.Process(pid).memory_full_info().uss)
    return 0


def _bytes(pid: int, field: int) -> int:
    with contextlib.suppress(OSError), open(f"/proc/{pid}/statm") as statm:
        return int(statm.read().split()[field]) * resource.getpagesize()
    return 0
