"""Shows a campaign's progress on standard error: a bar on a terminal, and a line for each job elsewhere."""

import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich import progress as bars
from rich.console import Console

from xcsp_solver.campaign.text import printable


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


class PlainProgress:
    def __init__(self, done: int, total: int) -> None:
        self._done = self._done_before = done
        self._total = total
        self._start = time.monotonic()

    def advance(self, summary: str) -> None:
        self._done += 1
        pace = (time.monotonic() - self._start) / (self._done - self._done_before)
        left = timedelta(seconds=round(pace * (self._total - self._done)))
        say(f"[{self._done}/{self._total}, {left} left] {summary}")


class BarProgress:
    def __init__(self, bar: bars.Progress, done: int, total: int) -> None:
        self._bar = bar
        self._task = bar.add_task("", total=total, completed=done)

    def advance(self, summary: str) -> None:
        self._bar.update(self._task, advance=1, description=printable(summary))


@contextmanager
def show_progress(done: int, total: int) -> Iterator[PlainProgress | BarProgress]:
    """While the bar is shown, what `say` prints goes above it."""
    console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    if not sys.stderr.isatty() or console.is_dumb_terminal:
        yield PlainProgress(done, total)
        return
    with bars.Progress(
        bars.BarColumn(20),
        bars.MofNCompleteColumn(),
        bars.TimeRemainingColumn(),
        "left",
        bars.TextColumn("{task.description:.48}", markup=False),
        console=console,
        refresh_per_second=1,  # the solvers need the cores
        speed_estimate_period=math.inf,  # a job can take half an hour
    ) as bar:
        yield BarProgress(bar, done, total)
