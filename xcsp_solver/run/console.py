"""A run as the command line does it: under signals, and printing the protocol."""

import signal
from dataclasses import replace

from xcsp_parser.errors import InputError
from xcsp_solver import __version__
from xcsp_solver.run.known_solutions import read_warm_start
from xcsp_solver.run.messages import Failure
from xcsp_solver.run.options import Request
from xcsp_solver.run.printer import Printer
from xcsp_solver.run.signals import STOPPING_SIGNALS
from xcsp_solver.run.state import State
from xcsp_solver.run.supervisor import Supervisor
from xcsp_solver.run.terminal import LivePrinter, is_terminal


def stop_at_signals(supervisor: Supervisor) -> None:
    for number in STOPPING_SIGNALS:
        if (number, signal.getsignal(number)) != (signal.SIGHUP, signal.SIG_IGN):  # as under nohup
            signal.signal(number, lambda received, _: supervisor.stop(signal.Signals(received).name))
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPPING_SIGNALS)


def choose_printer(request: Request, quiet: bool, as_json: bool) -> Printer:
    if as_json:
        from xcsp_solver.run.json_printer import JsonPrinter

        return JsonPrinter(request)
    return (LivePrinter if is_terminal() and not quiet else Printer)(request, quiet)


def run_on_console(request: Request, printer: Printer, start: float, warm_start: str | None = None) -> int:
    """Returns the exit status."""
    if warm_start is not None:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPPING_SIGNALS)  # a pipe may keep it waiting
        try:
            request = replace(request, warm_start=read_warm_start(warm_start))
        except InputError as error:
            return printer.finish(State(start, failure=Failure(str(error), "input")))
    supervisor = Supervisor(request, printer, start)
    stop_at_signals(supervisor)
    try:
        printer.comment(f"xcsp-solver {__version__}, seed {request.settings.seed}")
        return printer.finish(supervisor.run())
    except BrokenPipeError:
        return 0
    finally:
        supervisor.reap()
