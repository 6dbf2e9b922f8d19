"""Finds the translation of each form of constraint. A new form is one decorated function in `families`."""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, get_type_hints

Translation = TypeVar("Translation", bound=Callable[..., None])

_translations: dict[type, Callable[..., None]] = {}


def translates(function: Translation) -> Translation:
    """Register `function(flat, constraint)` for the record type that annotates its second parameter."""
    _translations[get_type_hints(function)[function.__code__.co_varnames[1]]] = function
    return function


@cache
def _import_families() -> None:
    package = importlib.import_module("xcsp_solver.flatten.families")
    for module in pkgutil.iter_modules(package.__path__):
        importlib.import_module(f"{package.__name__}.{module.name}")


def translation_of(constraint: Any) -> Callable[..., None] | None:
    _import_families()
    kind = type(constraint)
    return _translations.get(kind) or _translations.get(kind.__mro__[1])
