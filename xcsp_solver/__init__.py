"""A solver for XCSP3 instances."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xcsp_parser.errors import InputError, UnsupportedError
    from xcsp_solver.run.api import Result, solve
    from xcsp_solver.run.bridge import solve_model
    from xcsp_solver.run.messages import Status

__version__ = "0.1.0"
__all__ = ["InputError", "Result", "Status", "UnsupportedError", "solve", "solve_model"]

_HOMES = {"solve_model": "xcsp_solver.run.bridge"}


def __getattr__(name: str) -> object:
    # On demand, so that the command starts without numpy.
    if name in __all__:
        return getattr(import_module(_HOMES.get(name, "xcsp_solver.run.api")), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
