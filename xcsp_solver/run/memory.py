"""Keeping the processes of a run within its memory limit."""

import contextlib
import os
import resource
import sys

MIB = 1 << 20
SHORT_SHARE = 0.8  # of the limit; from here on, searches shed what they have learnt
MAPPED_LATER = 24 * MIB  # pages of libraries that will be read in, which no limit on data counts


def resident_bytes(pid: int) -> int:
    if sys.platform != "linux":
        import psutil

        with contextlib.suppress(psutil.Error):
            return int(psutil.Process(pid).memory_info().rss)
    return _pages(pid, 1)


def _pages(pid: int, field: int) -> int:
    with contextlib.suppress(OSError), open(f"/proc/{pid}/statm") as statm:
        return int(statm.read().split()[field]) * resource.getpagesize()
    return 0


def cap_own_memory(allowance: int) -> None:
    """Have the system refuse an allocation that could take this process past the allowance."""
    if data := _pages(os.getpid(), 5):
        room = max(allowance - resident_bytes(os.getpid()) - MAPPED_LATER, 0)
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or data + room < soft:
            resource.setrlimit(resource.RLIMIT_DATA, (min(data + room, sys.maxsize), hard))


def is_near_system_limit() -> bool:
    """Near what `ulimit -v`, or `cap_own_memory`, allows."""
    limits = ((resource.getrlimit(resource.RLIMIT_AS)[0], 0), (resource.getrlimit(resource.RLIMIT_DATA)[0], 5))
    return any(
        limit != resource.RLIM_INFINITY and _pages(os.getpid(), field) > SHORT_SHARE * limit for limit, field in limits
    )


def has_system_limit() -> bool:
    return any(
        resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    )
