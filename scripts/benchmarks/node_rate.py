"""Nodes per second of MAC beside ACE's, with dom/wdeg, smallest value first and no last conflict. Needs Java.

For both, a failure counts as two nodes: a decision and its refutation. Loading is left out.
"""

import re
import subprocess
import sys
import tempfile
from importlib.metadata import files
from pathlib import Path

import generated

SECONDS = 10
INSTANCES = {
    "binary tables": generated.random_tables(53, 24, 2, 585, 0.75),
    "4-ary tables": generated.random_tables(36, 8, 4, 80, 0.39),
    "sum and allDifferent": generated.pandiagonal_square(6),
}
OUR_OPTIONS = "--heuristic dom/wdeg --restart-cutoff 100 --restart-factor 1.1"
ACE_OPTIONS = "-varh=WdegOnDom -wt=unit -valh=First -lc=0 -rr=false -r_c=100 -r_f=1.1 -npc"


def _figure(pattern: str, output: str) -> float:
    return float(re.findall(pattern, output)[-1].replace(",", ""))


def our_rate(path: Path) -> float:
    command = [sys.executable, "-P", "-m", "xcsp_solver", str(path), f"--timeout={SECONDS}", *OUR_OPTIONS.split()]
    output = subprocess.check_output(command, text=True)
    return 2 * _figure(r"d CONFLICTS (\d+)", output) / _figure(r"d SEARCH SECONDS (\S+)", output)


def ace_rate(path: Path) -> float:
    jar = next(file.locate() for file in files("pycsp3") or () if file.match("ace/*.jar"))
    output = subprocess.check_output(["java", "-jar", str(jar), str(path), f"-t={SECONDS}s", *ACE_OPTIONS.split()])
    return 2 * _figure(r"\(([\d.,]+) wrg/s\)", output.decode())


def main() -> None:
    subprocess.run([sys.executable, "-P", "-m", "xcsp_solver", "compile"], check=True, capture_output=True)
    print(f"{'instance':22}{'ours':>10}{'ACE':>10}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in INSTANCES.items():
            path = generated.write(Path(folder, "instance.xml"), lines)
            ours, ace = our_rate(path), ace_rate(path)
            print(f"{name:22}{ours:>10.0f}{ace:>10.0f}{ours / ace:>7.1f}")


if __name__ == "__main__":
    main()
