"""Running the installed command as a user does."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support.xml_instances import document
from xcsp_parser import parse_instance
from xcsp_parser.answer import read_answer
from xcsp_solver.check import check_answer

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "instances"
COMMAND = str(Path(sys.executable).with_name("xcsp-solver"))
PATIENCE = 600  # seconds; only a broken test waits this long
HARNESS_VARIABLES = ("BENCHNAME", "RANDOMSEED", "TIMELIMIT", "TIMEOUT", "MEMLIMIT", "NBCORE")


def environment(**changes):
    variables = {**os.environ, **dict.fromkeys((*HARNESS_VARIABLES, "NUMBA_DISABLE_JIT")), **changes}
    return {name: str(value) for name, value in variables.items() if value is not None}


def run(*arguments, text=None, **variables):
    command = [COMMAND, *map(str, arguments)]
    env = environment(**variables)
    return subprocess.run(command, input=text or "", capture_output=True, text=True, env=env, timeout=PATIENCE)


def shell(line, *arguments):
    """In the line, $0 is the command."""
    command = ["bash", "-c", line, COMMAND, *map(str, arguments)]
    return subprocess.run(command, input="", capture_output=True, text=True, env=environment(), timeout=PATIENCE)


def start(*arguments, stdin=subprocess.DEVNULL, **variables):
    pipes = {"stdin": stdin, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([COMMAND, *map(str, arguments)], text=True, env=environment(**variables), **pipes)


def read_until(process, prefix):
    lines = [process.stdout.readline()]
    while not lines[-1].startswith(prefix):
        assert lines[-1], f"no line starts with {prefix!r} in {lines}"
        lines.append(process.stdout.readline())
    return "".join(lines)


def lines_of(output, letter):
    return [line[2:] for line in output.splitlines() if line.startswith(f"{letter} ")]


def assert_answers(output, status, instance=None):
    """One `s` line, nothing outside the protocol, and a solution that the checker accepts."""
    assert lines_of(output, "s") == [status], output
    assert output.endswith("\n") and all(line[:2] in ("c ", "o ", "s ", "v ", "d ") for line in output.splitlines())
    if instance is not None:
        verdict = check_answer(parse_instance(Path(instance).read_bytes()), read_answer(output))
        assert verdict.valid, verdict.message


def golomb(folder, marks):
    """With 14 marks, solutions come at once and a proof never does."""
    gaps = " ".join(f"sub(x[{j}],x[{i}])" for j in range(marks) for i in range(j))
    constraints = f"<ordered><list> x[] </list><operator> lt </operator></ordered><allDifferent> {gaps} </allDifferent>"
    variables = f'<array id="x" size="[{marks}]"> 0..{2 * marks**2} </array>'
    path = folder / "golomb.xml"
    path.write_text(document(constraints, variables, f"<minimize> x[{marks - 1}] </minimize>"))
    return path


def too_large(folder):
    path = folder / "large.xml"
    path.write_text(document("<allDifferent> x[] </allDifferent>", '<array id="x" size="[3000000]"> 0..4000 </array>'))
    return path


def folder_of_impostors(parent):
    """Python that has this folder on its path does not get far."""
    folder = parent / "impostors"
    for name in ("random.py", "json.py", "xcsp_solver/__init__.py", "xcsp_parser/__init__.py"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("raise SystemExit('an impostor was imported')")
    return folder
