"""A run as the command line does it: under signals, and printing the protocol."""

import signal

from xcsp_solver import __version__
from xcsp_solver.run.options import Request
from xcsp_solver.run.printer import Printer
from xcsp_solver.run.signals import STOPPING_SIGNALS
from xcsp_solver.run.supervisor import Supervisor


def run_on_console(request: Request, quiet: bool, start: float) -> int:
    """Returns the exit status."""
    printer = Printer(request, quiet)
    supervisor = Supervisor(request, printer, start)
    for number in STOPPING_SIGNALS:
        if (number, signal.getsignal(number)) != (signal.SIGHUP, signal.SIG_IGN):  # as under nohup
            signal.signal(number, lambda received, _: supervisor.stop(signal.Signals(received).name))
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPPING_SIGNALS)
    try:
        printer.comment(f"xcsp-solver {__version__}, seed {request.settings.seed}")
        return printer.finish(supervisor.run())
    except BrokenPipeError:
        return 0
    finally:
        supervisor.reap()
