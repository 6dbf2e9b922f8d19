"""Runs the jobs that a results file does not hold yet."""

import os
from collections import Counter
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from xcsp_solver.campaign.cluster import run_on_cluster
from xcsp_solver.campaign.contradictions import Referee, with_refuted_marked
from xcsp_solver.campaign.entrants import require_programs
from xcsp_solver.campaign.errors import CampaignError
from xcsp_solver.campaign.jobs import Job
from xcsp_solver.campaign.launching import Lost
from xcsp_solver.campaign.local import Slot, run_locally
from xcsp_solver.campaign.preparation import fill_compile_cache, try_options
from xcsp_solver.campaign.progress import say, show_progress
from xcsp_solver.campaign.records import Record, Status
from xcsp_solver.campaign.results_file import ResultsFile, open_results
from xcsp_solver.campaign.runner import Order
from xcsp_solver.campaign.text import counted


@dataclass(frozen=True)
class Campaign:
    jobs: Sequence[Job]
    out: Path
    slots: Sequence[Slot]
    scheduler: str | None = None
    logs: Path | None = None


def run_campaign(campaign: Campaign) -> None:
    with open_results(campaign.out) as results:
        _refuse_renaming(campaign, results.records)
        recorded = {record.job.key for record in results.records}
        missing = [job for job in campaign.jobs if job.key not in recorded]
        say(f"{counted(len(campaign.jobs), 'job')}, {len(missing):,} to run")
        lost = 0
        if missing:
            _prepare(campaign, missing)
            lost = _run_and_record(campaign, missing, results)
        _summarise(campaign, results.records)
    if lost:
        raise CampaignError(f"{counted(lost, 'job')} did not finish: run the same command to try again")


def _refuse_renaming(campaign: Campaign, records: Sequence[Record]) -> None:
    planned = {job.entrant.name: job for job in campaign.jobs}
    for old in (record.job for record in records):
        new = planned.get(old.entrant.name, old)
        if new.setup != old.setup:
            difference = f"the limits {old.limits}" if new.limits != old.limits else f"'{' '.join(old.entrant.words)}'"
            raise CampaignError(
                f"'{campaign.out}' holds runs of '{old.entrant.name}' with {difference}: choose another name or --out"
            )


def _prepare(campaign: Campaign, jobs: Sequence[Job]) -> None:
    entrants = dict.fromkeys(job.entrant for job in jobs)
    ours = [entrant for entrant in entrants if not entrant.external]
    if campaign.logs:
        try:
            campaign.logs.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise CampaignError(f"cannot create '{campaign.logs}': {error.strerror}") from None
    if not campaign.scheduler:
        require_programs(entrants)
    for entrant in ours:
        try_options(entrant, jobs[0].limits)
    if ours and not campaign.scheduler:
        say("Filling the compile cache")
        fill_compile_cache()


def _execute(campaign: Campaign, jobs: Sequence[Job]) -> Generator[Record | Lost]:
    logs = str(campaign.logs.absolute()) if campaign.logs else None
    orders = [Order(job, os.getcwd(), logs) for job in jobs]
    return run_on_cluster(orders, campaign.scheduler) if campaign.scheduler else run_locally(orders, campaign.slots)


def _run_and_record(campaign: Campaign, jobs: Sequence[Job], results: ResultsFile) -> int:
    """Returns the number of lost jobs."""
    referee = Referee()
    for record in results.records:
        referee.add(record)
    lost, total = 0, len(campaign.jobs)
    with show_progress(total - len(jobs), total) as progress, closing(_execute(campaign, jobs)) as finished:
        for result in finished:
            if isinstance(result, Lost):
                lost += 1
                progress.advance(f"{result.job}: lost")
                say(f"LOST: {result.job}: {result.cause}")
                continue
            results.append(result)
            progress.advance(_describe(result))
            if result.outcome.status in (Status.WRONG, Status.ERROR):
                say(f"{result.outcome.status}: {result.job}: {result.outcome.message}")
            for contradiction in referee.add(result):
                say(f"CONTRADICTION: {contradiction.refuted.job}: {contradiction.reason}")
    return lost


def _describe(record: Record) -> str:
    cost = "" if record.outcome.cost is None else f" {record.outcome.cost}"
    reason = f"{record.usage.stopped_by} limit" if record.usage.stopped_by else ""
    if not reason and record.outcome.status not in (Status.WRONG, Status.ERROR):  # those get a line of their own
        reason = record.outcome.message
    why = f" ({reason})" if reason else ""
    return f"{record.job}: {record.outcome.status}{cost} in {record.usage.wall_seconds:.1f} s{why}"


def _summarise(campaign: Campaign, records: Sequence[Record]) -> None:
    planned = {job.key for job in campaign.jobs}
    statuses = Counter(record.outcome.status for record in with_refuted_marked(records) if record.job.key in planned)
    counts = ", ".join(f"{statuses[status]:,} {status}" for status in Status if statuses[status])
    say(f"Results in '{campaign.out}': {counts or 'none'}")
