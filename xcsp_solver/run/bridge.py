"""Solving the current pycsp3 model."""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from xcsp_parser.errors import InputError, UnsupportedError

_ERRORS = {1: InputError, 2: ValueError, 3: UnsupportedError}


def solve_model(*options: str) -> Any:
    """Use it in place of pycsp3's `solve()`, with any options of the command line. It returns the same statuses.

    Afterwards pycsp3's `value`, `values`, `bound`, `status`, `solution` and `n_solutions` work as usual.
    """
    import pycsp3
    from pycsp3.solvers.external import ExternalProcess

    path, is_cop = pycsp3.compile()
    command = [sys.executable, "-m", "xcsp_solver", "solve", "--quiet", *options, "--", path]
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2] or done.stdout.partition("\n")[0].removeprefix("c ")
        raise _ERRORS.get(done.returncode, RuntimeError)(cause)
    # pycsp3 reads answers only from a command, which it splits at spaces. So it is given one that has none.
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder, "answer")
        answer.write_text(done.stdout)
        reader = pycsp3._solver = ExternalProcess("xcsp-solver", "cat")
        status = reader.solve((str(answer), is_cop), "limit=no" if done.stdout.count("<instantiation") > 1 else "")
    Path(reader.last_log).unlink()
    return status
