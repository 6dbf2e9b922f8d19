"""`ulimit -t`, which the system applies to each process: SIGXCPU at the soft limit, and SIGKILL at the hard one."""

import contextlib
import math
import resource

MARGIN_SECONDS = 0.3  # before SIGKILL, for a stopped worker to check its solution


def allowed_seconds() -> float:
    """The processor time at which a process should stop."""
    soft, hard = (
        math.inf if limit == resource.RLIM_INFINITY else limit for limit in resource.getrlimit(resource.RLIMIT_CPU)
    )
    return min(soft, hard - MARGIN_SECONDS)


def used_seconds(pid: int) -> float:
    import psutil  # slow to import, and few runs have this limit

    with contextlib.suppress(psutil.Error):
        return float(sum(psutil.Process(pid).cpu_times()[:2]))
    return 0.0
