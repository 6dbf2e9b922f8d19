"""Inputs that can be read only once, and outputs that cannot be written."""

import os
import subprocess

import pytest

from tests.support.commands import EXAMPLES, PATIENCE, assert_answers, golomb, read_until, run, shell, start

QUEENS = EXAMPLES / "queens-8.xml"
RESULTS = EXAMPLES.parent / "tests/campaign/results-v1.jsonl"


@pytest.mark.parametrize(
    "line",
    [
        '"$0" <(cat "$1") --cores 2',
        'gzip -c "$1" | "$0" /dev/stdin --cores 2',
        '"$0" /dev/stdin --cores 2 < "$1"',
        '"$0" - --cores 2 < "$1"',
    ],
)
def test_a_stream_serves_every_worker(tmp_path, line):
    path = golomb(tmp_path, 7)
    done = shell(line, path)
    assert_answers(done.stdout, "OPTIMUM FOUND", path)
    assert "worker is lost" not in done.stdout


def test_a_stream_that_cannot_be_copied_is_searched_on_all_cores():
    run(QUEENS)  # fills the cache
    done = shell('cat "$1" | (ulimit -f 0; "$0" - --cores 2)', QUEENS)
    assert_answers(done.stdout, "SATISFIABLE", QUEENS)
    assert "worker is lost" not in done.stdout and done.stdout.count("c searches:") >= 1


def test_a_known_solution_from_a_pipe(tmp_path):
    path = golomb(tmp_path, 7)
    done = shell('"$0" "$1" --cores 2 --search learning --verify-learning <("$0" "$1")', path)
    assert_answers(done.stdout, "OPTIMUM FOUND", path)


def test_an_endless_stream_is_refused_at_its_first_fault():
    assert "c error: line 1" in shell('yes | "$0" - --cores 2').stdout


def test_waiting_for_input_ends_at_the_timeout_or_a_signal(tmp_path):
    os.mkfifo(tmp_path / "unopened")
    for source in ("-", tmp_path / "unopened"):
        timed = start(source, "--cores", 2, "--timeout", 1, stdin=subprocess.PIPE)
        signalled = start(source, "--cores", 2, stdin=subprocess.PIPE)
        read_until(signalled, "c xcsp-solver")
        signalled.terminate()
        for process, reason in ((timed, "the time limit"), (signalled, "SIGTERM")):
            assert process.wait(PATIENCE) == 0
            assert f"c stopped by {reason}\ns UNKNOWN\n" in process.stdout.read()


@pytest.mark.parametrize("line", ['"$0" -', '"$0" - --cores 2', '"$0" info -', '"$0" check "$1" -'])
def test_a_closed_input(line):
    done = shell(f"{line} <&-", QUEENS)
    assert done.returncode == 1 and (done.stdout + done.stderr).count("standard input is closed") == 1


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("redirection", ["> /dev/full", ">&-"])
@pytest.mark.parametrize(
    "arguments", ['"$1"', '"$1" --quiet', 'info "$1"', 'check "$1" "$1"', 'report "$2"', "heuristics", "--help"]
)
def test_an_output_that_cannot_be_written(arguments, redirection):
    done = shell(f'"$0" {arguments} {redirection}', QUEENS, RESULTS)
    [message] = done.stderr.splitlines()
    assert done.returncode == 1 and message.startswith("Error: cannot write to standard output: ")


def test_a_closed_standard_error_does_no_harm():
    done = shell('"$0" "$1" 2>&-', QUEENS)
    assert_answers(done.stdout, "SATISFIABLE", QUEENS)
    assert done.returncode == 0
