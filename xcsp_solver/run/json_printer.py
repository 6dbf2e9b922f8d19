"""A run as one JSON object, for scripts."""

import json
import sys

from xcsp_parser.solutions import nested_values
from xcsp_solver.run.options import Request
from xcsp_solver.run.output import write_lines
from xcsp_solver.run.printer import Printer, exit_status_of
from xcsp_solver.run.state import State


def _values(state: State) -> dict[str, object] | None:
    return nested_values(state.outline, state.best.values.tolist()) if state.best and state.outline else None


class JsonPrinter(Printer):
    def __init__(self, request: Request) -> None:
        super().__init__(request, quiet=True)
        self.warnings: list[str] = []
        self.listed: list[object] = []

    def warning(self, text: str) -> None:
        self.warnings.append(text)

    def solution(self, state: State) -> None:
        if self.lists_solutions:
            self.listed.append(_values(state))

    def finish(self, state: State) -> int:
        fields = {
            "status": state.status.value,
            "cost": state.as_cost(state.costs),
            "bound": state.as_cost(state.proven_bound()),
            "values": _values(state),
            "solutions": state.found_solutions(),
            "complete": state.complete,
            "stopped_by": state.interruption or (None if state.complete else "solutions"),
            "error": state.failure and str(state.failure),
            "warnings": self.warnings,
            "statistics": state.statistics(),
        }
        sys.set_int_max_str_digits(0)  # a count can be very long
        write_lines(json.dumps(fields | ({"listed": self.listed} if self.lists_solutions else {})))
        return exit_status_of(state)
