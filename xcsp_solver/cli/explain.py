"""`xcsp-solver explain`."""

import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

import click

from xcsp_parser.messages import one_line
from xcsp_solver.cli.files import ModelCommand, complete_files, model_options
from xcsp_solver.cli.options import memory_option, timeout_option
from xcsp_solver.cli.outputs import Inputs, writing
from xcsp_solver.search.settings import MAX_SEED, Settings

if TYPE_CHECKING:
    from xcsp_solver.run.explaining import Culprit, Explanation

TEXT_LENGTH = 200


@click.command(cls=ModelCommand)
@click.argument("file", shell_complete=complete_files)
@timeout_option
@memory_option
@click.option("--seed", metavar="N", type=click.IntRange(0, MAX_SEED), default=0)
@click.option("--out", metavar="FILE", type=click.Path(path_type=Path), help="Write the set as an XCSP3 instance.")
@click.pass_obj
def explain(
    start: float | None, file: str, timeout: float | None, memory_limit: int | None, seed: int, out: Path | None
) -> None:
    """Say why FILE has no solution: print a minimal set of its constraints that has none.

    At a limit or on Ctrl-C, it prints the smallest set so far. The exit status is that of `solve`.
    """
    from xcsp_solver.run.console import stop_at_signals
    from xcsp_solver.run.explaining import Collector, find_conflict
    from xcsp_solver.run.options import Request
    from xcsp_solver.run.printer import exit_status_of
    from xcsp_solver.run.supervisor import Supervisor

    if out:
        Inputs([0 if file == "-" else Path(file)], "the instance").spare(out)
    request = Request(file, Settings(seed=seed), timeout, memory_limit, model_options=model_options(file))
    supervisor = Supervisor(request, collector := Collector(), start or time.monotonic())
    stop_at_signals(supervisor)
    try:
        state = supervisor.run(find_conflict)
    finally:
        supervisor.reap()
    found = collector.explanation(state)
    if not state.error or found.xml:
        total = sum(not s.is_objective for s in collector.listing.statements) if collector.listing else 0
        cause = "Stopped: " + (state.failure.cause if state.failure else state.stopped_by or "a value is too large")
        click.echo("\n".join(_lines(found, total, one_line(cause, TEXT_LENGTH))))
    if out and found.xml:
        with writing(out):
            out.write_text(found.xml, encoding="utf-8")
    if state.error:
        click.echo(f"{'UNSUPPORTED' if state.error.kind == 'unsupported' else 'ERROR'}: {state.error.cause}", err=True)
    sys.exit(exit_status_of(state))


def _lines(found: "Explanation", total: int, cause: str) -> list[str]:
    if found.status.name == "SATISFIABLE":
        return ["The instance has a solution, so there is nothing to explain."]
    if found.status.name == "UNKNOWN":
        return [f"It is not known whether the instance has a solution. {cause}."]
    if found.xml is None:
        return [f"The instance has no solution, but its constraints were not yet listed. {cause}."]
    if not found.constraints:
        return ["The instance has no solution, since the domain of a variable is empty."]
    ending = "The set is minimal: drop any one, and the others have a solution."
    return [
        f"No solution satisfies {'this one' if len(found.constraints) == 1 else f'these {len(found.constraints)}'} "
        f"of the {max(total, len(found.constraints))} constraints:",
        *map(_described, found.constraints),
        ending if found.minimal else f"The set may not be minimal. {cause}.",
    ]


def _described(culprit: "Culprit") -> str:
    place = ", ".join(filter(None, (f"line {culprit.line}", one_line(culprit.name))))
    note = f" ({one_line(culprit.note, TEXT_LENGTH)})" if culprit.note else ""
    return f"  {place}{note}:\n    {one_line(culprit.text, TEXT_LENGTH)}"
