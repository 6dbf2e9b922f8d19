"""`d LOAD SECONDS` and peak memory of some builds of the solver, which take turns on each file.

python scripts/benchmarks/loading.py OLD_VENV/bin/xcsp-solver,xcsp-solver FILE...
"""

import os
import subprocess
import sys
from pathlib import Path


def measure(command: str, path: str) -> tuple[float, float]:
    """Seconds and MiB. The run is stopped once its first search has described itself."""
    process = subprocess.Popen([command, path, "--verbose"], stdout=subprocess.PIPE, text=True)
    assert process.stdout is not None
    seconds = float("nan")
    for line in process.stdout:
        if line.startswith("c mac: heuristic"):
            process.terminate()
        elif line.startswith("d LOAD SECONDS"):
            seconds = float(line.split()[-1])
    return seconds, os.wait4(process.pid, 0)[2].ru_maxrss / 1024


def show(name: str, figures: list[tuple[float, float]]) -> None:
    print(f"{name[:44]:44}" + "".join(f"{seconds:9.2f} s{memory:6.0f} MiB" for seconds, memory in figures), flush=True)


def main(commands: str, *paths: str) -> None:
    rows = []
    for path in paths:
        rows.append([measure(command, path) for command in commands.split(",")])
        show(Path(path).name, rows[-1])
    show("total, and peak", [(sum(s for s, _ in runs), max(m for _, m in runs)) for runs in zip(*rows, strict=True)])


if __name__ == "__main__":
    main(*sys.argv[1:])
