"""The lines of the competition's protocol."""

import re
import time
from decimal import Decimal

from xcsp_parser.messages import one_line
from xcsp_parser.solutions import format_instantiation
from xcsp_solver.run.messages import Status
from xcsp_solver.run.options import Request
from xcsp_solver.run.output import write_output
from xcsp_solver.run.state import Observer, State

PROGRESS_SECONDS = 3.0
COMMENT_LENGTH = 500
EXIT_STATUS = {"input": 1, "internal": 1, "unsound": 1, "unsupported": 3}
_TABLE = "{:>8} {:>12} {:>12} {:>9} {:>12} {:>12}  {}"
# pycsp3 looks for these anywhere in the output, comments included.
_PROTOCOL_WORDS = re.compile(r"(?<=s) (?=UNSAT|OPTIMUM|SATISF)|(?<=<)(?=/?instantiation)|(?<=d) (?=FOUND SOL)")


def write_lines(*lines: str) -> None:
    write_output("".join(f"{line}\n" for line in lines).encode(errors="replace"))


def comment_line(text: str) -> str:
    shown = "".join(character if character.isprintable() else "?" for character in text[:COMMENT_LENGTH])
    return "c " + _PROTOCOL_WORDS.sub("_", shown)


class Printer(Observer):
    def __init__(self, request: Request, quiet: bool) -> None:
        self.settings, self.quiet = request.settings, quiet
        self.lists_solutions = self.settings.solution_limit != 1 and not self.settings.count
        self.next_row, self.rows = time.monotonic() + PROGRESS_SECONDS, 0

    def comment(self, text: str) -> None:
        if not self.quiet:
            write_lines(comment_line(text))

    def warning(self, text: str) -> None:
        write_lines(comment_line(one_line(text, COMMENT_LENGTH)))

    def solution(self, state: State) -> None:
        assert state.best is not None
        if state.best.cost is not None:
            write_lines(f"o {state.best.cost}")
        if self.lists_solutions:
            write_lines(_value_line(state, optimum=False))

    def tick(self, state: State) -> None:
        now = time.monotonic()
        if now < self.next_row or not state.progress:
            return
        if not self.rows:
            self.comment(_TABLE.format("seconds", "nodes", "conflicts", "restarts", "best", "bound", "search"))
        self.next_row, self.rows = now + PROGRESS_SECONDS, self.rows + 1
        counts = [state.statistics()[name] for name in ("NODES", "CONFLICTS", "RESTARTS")]
        costs = ["-" if cost is None else cost for cost in (state.best and state.best.cost, state.bound)]
        active = " ".join(progress.active for progress in state.progress.values())
        self.comment(_TABLE.format(f"{now - state.start:.1f}", *counts, *costs, active))

    def finish(self, state: State) -> int:
        """Returns the exit status."""
        status, lines = state.status, []
        if state.failure:
            lines.append(comment_line(one_line(str(state.failure), COMMENT_LENGTH)))
        elif state.stopped_by and not state.complete and not self.quiet:
            lines.append(comment_line(f"stopped by {state.stopped_by}"))
        lines.append(f"s {status.value}")
        if status in (Status.SATISFIABLE, Status.OPTIMUM) and not self.lists_solutions:
            lines.append(_value_line(state, status is Status.OPTIMUM))
        exit_status = EXIT_STATUS[state.error.kind] if state.error else 0
        write_lines(*lines, *(() if exit_status else self._diagnostics(state)))
        return exit_status

    def _diagnostics(self, state: State) -> list[str]:
        lines = [f"d {name} {value}" for name, value in state.statistics().items()]
        if (bound := state.proven_bound()) is not None:
            lines.append(f"d BOUND {bound}")
        if self.settings.count or self.lists_solutions:
            lines.append(f"d FOUND SOLUTIONS {Decimal(state.found_solutions())}")  # `str` refuses very long integers
            lines.append("d COMPLETE EXPLORATION" if state.complete else "d INCOMPLETE EXPLORATION")
        return lines


def _value_line(state: State, optimum: bool) -> str:
    assert state.outline is not None and state.best is not None
    return "v " + format_instantiation(state.outline, state.best.values.tolist(), state.best.cost, optimum)
