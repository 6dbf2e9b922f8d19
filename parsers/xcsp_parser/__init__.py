"""Reads XCSP3 instances and solver answers."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xcsp_parser.reader import parse_instance, read_instance

__all__ = ["parse_instance", "read_instance"]


def __getattr__(name: str) -> object:
    # On demand, so that importing the errors or the terms loads neither lxml nor numpy.
    if name in __all__:
        from xcsp_parser import reader

        return getattr(reader, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
