"""What the system's limits leave of memory. A kernel that runs out of it ends the process, with all its searches."""

import math
import resource
import sys


def _limits() -> dict[str, int]:
    """By psutil's name for what each one limits."""
    limits = {"data": resource.getrlimit(resource.RLIMIT_DATA)[0], "vms": resource.getrlimit(resource.RLIMIT_AS)[0]}
    return {name: limit for name, limit in limits.items() if limit != resource.RLIM_INFINITY}


def allowed_bytes() -> float:
    return min(_limits().values(), default=math.inf)


def spare_bytes() -> float:
    if sys.platform != "linux" or not (limits := _limits()):
        return math.inf
    import psutil  # slow to import, and few runs have a limit

    used = psutil.Process().memory_info()
    return float(min(limit - getattr(used, name) for name, limit in limits.items()))
