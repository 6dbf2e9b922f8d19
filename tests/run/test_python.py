import subprocess
import sys

import pytest

import xcsp_solver
from tests.support.commands import EXAMPLES, environment, golomb
from xcsp_solver import Status

MODEL = """
from pycsp3 import *
import xcsp_solver

x = VarArray(size=[2, 2], dom=range(5))
satisfy(AllDifferent(x), Increasing(flatten(x)))
assert xcsp_solver.solve_model("--solutions", "all") is SAT and n_solutions() == 5
maximize(Sum(x))
assert xcsp_solver.solve_model("--timeout", "600") is OPTIMUM
print("found", values(x), bound())
"""


def test_many_solves_in_one_process():
    for _ in range(2):
        seen = []
        result = xcsp_solver.solve(EXAMPLES / "golomb-7.xml", on_solution=seen.append)
        assert (result.status, result.cost, result.bound, result.values["x[6]"]) == (Status.OPTIMUM, 25, 25, 25)
        assert [early.values["x[6]"] for early in seen] == sorted({early.cost for early in seen}, reverse=True)
        assert seen[-1].cost == 25 and result.statistics["NODES"] > 0
        assert xcsp_solver.solve(EXAMPLES / "queens-8.xml", count=True, heuristic="chs").solutions == 92
        assert xcsp_solver.solve(EXAMPLES / "pigeons-6.xml").status is Status.UNSATISFIABLE


def test_the_callback_can_end_the_search(tmp_path):
    with pytest.raises(ZeroDivisionError):
        xcsp_solver.solve(golomb(tmp_path, 14), on_solution=lambda result: 1 / 0)


def test_errors(tmp_path):
    with pytest.raises(xcsp_solver.InputError, match="it is a folder"):
        xcsp_solver.solve(tmp_path)
    with pytest.raises(ValueError, match="nearest is 'chs'"):
        xcsp_solver.solve(EXAMPLES / "queens-8.xml", heuristic="chss")


def test_a_pycsp3_model(tmp_path):
    (tmp_path / "model.py").write_text(MODEL)
    done = subprocess.run([sys.executable, "model.py"], cwd=tmp_path, capture_output=True, text=True, env=environment())
    assert "found [1, 2, 3, 4] 10" in " ".join(done.stdout.split()), done.stdout + done.stderr
