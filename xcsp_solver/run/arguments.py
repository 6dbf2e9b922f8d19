"""Checks of what a Python caller passes. Each raises ValueError."""

import os
import reprlib
import sys
from numbers import Real
from typing import Any


def _wrong(name: str, value: object, expected: str) -> ValueError:
    return ValueError(f"{name} must be {expected}, not {reprlib.repr(value)}")


def require_kind(name: str, value: object, kind: Any, expected: str) -> None:
    if not isinstance(value, kind):
        raise _wrong(name, value, expected)


def absolute_path(name: str, value: Any) -> str:
    require_kind(name, value, str | bytes | os.PathLike, "a path")
    if "\0" in (path := os.fsdecode(value)):
        raise _wrong(name, value, "a path")
    return os.path.abspath(path)


def _is_number(value: object) -> bool:
    return isinstance(value, Real)


def flag(name: str, value: object) -> bool:
    if value not in (None, False, True):
        raise _wrong(name, value, "True or False")
    return bool(value)


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    if not (_is_number(value) and least <= value <= most and value % 1 == 0):
        raise _wrong(name, value, f"a whole number from {least} to {most}")
    return int(value)


def limit(name: str, value: Any) -> float | None:
    """None for no limit, which infinity is too."""
    if value is not None and not (_is_number(value) and value > 0):
        raise _wrong(name, value, "a positive number")
    return None if value is None or value > sys.maxsize else float(value)
