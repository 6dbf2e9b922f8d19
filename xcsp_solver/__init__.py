"""A solver for XCSP3 instances."""

__version__ = "0.1.0"
