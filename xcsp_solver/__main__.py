"""The `xcsp-solver` command."""

import os
import signal
import time


def main() -> None:
    # Held back until a command is ready to answer them.
    signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGTERM, signal.SIGINT))
    start = time.monotonic() - time.process_time()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # numpy would start a thread for each core, and reserve memory for each

    from xcsp_solver.cli.main import command

    command(prog_name="xcsp-solver", obj=start)


if __name__ == "__main__":
    main()
