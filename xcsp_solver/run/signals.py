"""The signals that end a run with its best answer. Importing this is cheap, so that they are held back early."""

import signal

STOPPING_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGXCPU)
