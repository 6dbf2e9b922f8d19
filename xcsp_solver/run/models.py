"""Compiling a pycsp3 model to an instance."""

import os
import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from xcsp_parser.errors import InputError
from xcsp_parser.messages import one_line
from xcsp_parser.source import open_source
from xcsp_solver.run.processes import die_with_parent

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_CAUSE_LENGTH = 300


def compile_model(path: str, options: tuple[str, ...], folder: str) -> str:
    """Runs the model as its author would. Returns the instance, which lies in the folder."""
    with open_source(path):  # it says why a file cannot be read
        name, instance = one_line(path, 200), Path(folder, "model.xml")
    if find_spec("pycsp3") is None:
        raise InputError(f"'{name}' is a Python model, and pycsp3 is missing: run `pip install pycsp3`")
    model = os.path.abspath(path)
    command = [sys.executable, model, *options, f"-output={instance}"]
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", preexec_fn=die_with_parent
    )
    if done.returncode or not instance.exists():
        lines = re.findall(rf'File "{re.escape(model)}", line (\d+)', done.stderr)
        raise InputError(f"pycsp3 makes no instance of '{name}': {_cause(done)}", int(lines[-1]) if lines else 0)
    return str(instance)


def _cause(done: subprocess.CompletedProcess[str]) -> str:
    said = _COLOUR.sub("", done.stderr if done.returncode and done.stderr.strip() else done.stdout).strip()
    last = said.rpartition("ERROR:")[2] if "ERROR:" in said else said.rpartition("\n")[2]
    return one_line(last, _CAUSE_LENGTH) or "it states no model"
