"""The time that a unit of work takes in each search, on each file. Run it again when an engine changes.

The portfolio divides its time by work, so this should vary little, both in searching and in building.

python scripts/benchmarks/clock.py SECONDS FILE...
"""

import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median, quantiles

LEAST_SECONDS = 0.15  # a shorter span says little
WORK_LINE = re.compile(r"c (\w+): work (\d+)M in ([\d.]+) s, after (\d+)M in ([\d.]+) s to build")


def rates_in(output: str) -> list[tuple[str, float]]:
    """The nanoseconds for a unit, of each search and of building any."""
    spans = []
    for search, work, seconds, building_work, building_seconds in WORK_LINE.findall(output):
        spans += [(search, int(work), float(seconds)), ("building", int(building_work), float(building_seconds))]
    return [(name, 1000 * seconds / max(work, 1)) for name, work, seconds in spans if seconds >= LEAST_SECONDS]


def print_summary(found: list[tuple[str, float]]) -> None:
    rates = defaultdict[str, list[float]](list)
    for name, rate in found:
        rates[name].append(rate)
    rates["all"] = [rate for _, rate in found]
    middle = median(rates["all"])
    print(f"\n{'':10}{'runs':>6}{'tenth':>8}{'median':>8}{'ninth':>8}  within a factor of 2 of {middle:.1f} ns")
    for name, own in rates.items():
        low, *_, high = quantiles(own * 2, n=10, method="inclusive")
        near = sum(middle / 2 <= rate <= 2 * middle for rate in own) / len(own)
        print(f"{name:10}{len(own):6}{low:8.1f}{median(own):8.1f}{high:8.1f}{near:6.0%}")


def main(seconds: str, *paths: str) -> None:
    found = []
    for path in paths:
        command = ["xcsp-solver", path, "--verbose", "--timeout", seconds]
        found += (rates := rates_in(subprocess.run(command, capture_output=True, text=True).stdout))
        print(f"{Path(path).name[:40]:40}", *(f"{name} {rate:.1f}" for name, rate in rates), flush=True)
    print_summary(found)


if __name__ == "__main__":
    main(*sys.argv[1:])
