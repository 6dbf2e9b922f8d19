"""Solving the current pycsp3 model."""

import logging
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from xcsp_parser.errors import InputError, UnsupportedError
from xcsp_solver.interpreter import python_command

_ERRORS = {1: InputError, 2: ValueError, 3: UnsupportedError}


def solve_model(*options: str) -> Any:
    """Use it in place of pycsp3's `solve()`, with any options of the command line. It returns the same statuses.

    Afterwards pycsp3's `value`, `values`, `bound`, `status`, `solution` and `n_solutions` work as usual.
    """
    import pycsp3
    from pycsp3.solvers.external import ExternalProcess

    path, is_cop = pycsp3.compile()
    command = [*python_command("xcsp_solver.__main__"), "solve", "--quiet", *options, "--", path]
    done = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    faults = [line[2:] for line in done.stdout.splitlines() if line.startswith("c ")]
    if done.returncode:
        cause = faults[-1] if faults else done.stderr.strip().rpartition("\n")[2]
        is_ours = cause.startswith("internal error")
        raise (RuntimeError if is_ours else _ERRORS.get(done.returncode, RuntimeError))(cause)
    for fault in faults:
        logging.getLogger("xcsp_solver").warning("%s", fault)
    # pycsp3 reads answers only from a command, which it splits at spaces. So it is given one that has none.
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder, "answer")
        answer.write_text(done.stdout)
        reader = pycsp3._solver = ExternalProcess("xcsp-solver", "cat")
        status = reader.solve((str(answer), is_cop), "limit=no" if done.stdout.count("<instantiation") > 1 else "")
    Path(reader.last_log).unlink()
    return status
