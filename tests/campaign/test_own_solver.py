"""Campaigns of this solver's own configurations."""

from tests.campaign.campaigns import EXAMPLES, run_batch
from xcsp_solver.campaign import batch
from xcsp_solver.campaign.results_file import read_results


def test_a_configuration_runs_after_the_cache_is_filled(tmp_path, monkeypatch):
    out, broken = tmp_path / "results.jsonl", tmp_path / "broken.xml"
    broken.write_text("<instance")
    records_when_filled = []
    # Compiling every kernel is the business of `xcsp-solver compile` and its tests.
    monkeypatch.setattr(batch, "fill_compile_cache", lambda: records_when_filled.append(read_results(out)))
    run_batch(EXAMPLES / "queens-8.xml", broken, "--config=dom=--heuristic dom", "--memory-limit=4000", "--out", out)
    records = {record.job.instance.name: record for record in read_results(out)}
    assert records_when_filled == [[]]
    assert records["queens-8"].solved and records["queens-8"].statistics["NODES"] > 0
    assert records["broken"].outcome.status == "ERROR" and "line 1" in records["broken"].outcome.message


def test_a_misspelt_option_stops_the_campaign(tmp_path):
    out = tmp_path / "results.jsonl"
    run = run_batch(EXAMPLES / "queens-8.xml", "--config=typo=--heuristic chss", "--out", out)
    assert run.exit_code == 1
    assert "--config typo:" in run.stderr and "chss" in run.stderr
    assert read_results(out) == []
