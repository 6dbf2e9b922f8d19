"""A run as the command line does it: under signals, and printing the protocol."""

import os
import shutil
import signal
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import replace

from xcsp_solver import __version__
from xcsp_solver.run.options import Request
from xcsp_solver.run.printer import Printer
from xcsp_solver.run.supervisor import Supervisor

STOPPING_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGXCPU)


def run_on_console(request: Request, quiet: bool, start: float) -> int:
    """Returns the exit status."""
    with ExitStack() as cleanup:
        if request.cores > 1 and request.path == "-":  # every worker reads it
            copy = cleanup.enter_context(tempfile.NamedTemporaryFile())
            shutil.copyfileobj(sys.stdin.buffer, copy)
            copy.flush()
            request = replace(request, path=copy.name)
        printer = Printer(request, quiet)
        supervisor = Supervisor(request, printer, start)
        cleanup.callback(supervisor.reap)
        for number in STOPPING_SIGNALS:
            signal.signal(number, lambda received, _: supervisor.stop(signal.Signals(received).name))
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPPING_SIGNALS)
        try:
            printer.comment(f"xcsp-solver {__version__}, seed {request.settings.seed}")
            return printer.finish(supervisor.run())
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
