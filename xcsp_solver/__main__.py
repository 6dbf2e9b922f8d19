"""The `xcsp-solver` command."""

import os
import signal
import time

from xcsp_solver.run.signals import STOPPING_SIGNALS


def main() -> None:
    # Held back until a command is ready to answer them.
    signal.pthread_sigmask(signal.SIG_BLOCK, STOPPING_SIGNALS)
    start = time.monotonic() - time.process_time()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # numpy would start a thread for each core, and reserve memory for each

    from xcsp_solver.cli.main import command
    from xcsp_solver.cli.streams import guarded_streams

    with guarded_streams():
        command(prog_name="xcsp-solver", obj=start)


if __name__ == "__main__":
    main()
