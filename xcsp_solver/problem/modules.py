"""A package that treats each relation in its own way has a file for each, under the relation's name."""

import re
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from xcsp_solver.problem.relations import Relation


def module_for(relation: Relation, package: str) -> ModuleType | None:
    """Imported on demand."""
    return _module(type(relation).__name__, package)


@cache
def _module(kind: str, package: str) -> ModuleType | None:
    name = f"{package}.{re.sub('(?<=.)(?=[A-Z])', '_', kind).lower()}"
    return import_module(name) if find_spec(name) else None
