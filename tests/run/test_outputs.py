"""No command writes over a file that it reads, under any name."""

import os
import shutil
from pathlib import Path

import pytest

from tests.campaign.campaigns import SAMPLE, fake, run_batch, run_report
from tests.support.commands import EXAMPLES, run, shell

QUEENS = EXAMPLES / "queens-8.xml"
LINKS = pytest.mark.parametrize("link", [os.symlink, os.link])


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(QUEENS, "queens.xml")


@pytest.mark.parametrize(
    "line",
    [
        '"$0" info queens.xml --dot queens.xml',
        '"$0" info queens.xml --dot new/../queens.xml',
        '"$0" info - --dot queens.xml < queens.xml',
        'ln -s queens.xml tree.dot; "$0" info queens.xml --dot tree.dot',
        'ln queens.xml tree.dot; "$0" info queens.xml --dot tree.dot',
    ],
)
def test_info(line):
    done = shell(line)
    assert done.returncode == 1 and done.stderr.endswith("is the instance, and is not overwritten\n")
    assert Path("queens.xml").read_bytes() == QUEENS.read_bytes()


def test_other_places_for_the_tree():
    assert "graph clusters {" in run("info", QUEENS, "--dot", "-").stdout
    assert run("info", QUEENS, "--dot", ".").stderr == "Error: cannot write '.': Is a directory\n"


@LINKS
@pytest.mark.parametrize("name", ["empty.xml", "rules"])
def test_the_results_of_a_batch(link, name):
    for empty in ("empty.xml", "rules"):  # which would pass for a results file
        Path(empty).touch()
    link(name, "results.jsonl")
    done = run_batch("empty.xml", fake("denying", "--rules=rules"))
    assert done.exit_code == 1 and "is an input" in done.stderr and not Path(name).read_bytes()


@LINKS
@pytest.mark.parametrize("name", ["queens.xml", "results.jsonl"])
def test_the_logs_of_a_batch(link, name):
    arguments = ("queens.xml", fake("denying"), "--logs=.")
    run_batch(*arguments)
    [log] = Path().glob("*.log")
    log.unlink()
    Path("results.jsonl").write_text("")
    link(name, log)
    content = Path(name).read_bytes()
    assert "is an input" in run_batch(*arguments).stderr and Path(name).read_bytes() == content


@LINKS
@pytest.mark.parametrize("option", ["--csv=cactus.png", "--html=cactus.png", "--plots=."])
def test_a_report(link, option):
    shutil.copy(SAMPLE, "results.jsonl")
    link("results.jsonl", "cactus.png")
    done = run_report("results.jsonl", option)
    assert done.exit_code == 1 and "is a results file" in done.stderr
    assert Path("results.jsonl").read_bytes() == SAMPLE.read_bytes()
