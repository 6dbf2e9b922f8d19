"""The decorators that mark kernels, and the structs that they can name.

A kernel annotates all its parameters and its result, and has no default values. It may use global
numbers, `math`, the primitives and other kernels. It neither allocates nor raises.
"""

from collections.abc import Callable
from typing import Any, ClassVar, Generic, TypeVar

from xcsp_solver.jit.structs import S, Shape, shape_of

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Mark a function that only other kernels call."""
    function.inlining = "auto"  # type: ignore[attr-defined]
    return function


def inlined(function: F) -> F:
    """Mark a kernel of the innermost loops, which the optimiser might otherwise leave as a call."""
    function.inlining = "always"  # type: ignore[attr-defined]
    return function


def outlined(function: F) -> F:
    """Mark a kernel that is never inlined, to keep a long or rare path out of its callers."""
    function.inlining = "never"  # type: ignore[attr-defined]
    return function


def parameter_shapes(function: Any) -> list[Shape]:
    code = function.__code__
    return [shape_of(function.__annotations__[name]) for name in code.co_varnames[: code.co_argcount]]


def result_shape(function: Any) -> Shape:
    return shape_of(function.__annotations__["return"])


class Global(Generic[S]):
    """A struct of which a process has one. Kernels and Python both get it by calling this."""

    registry: ClassVar[list["Global[Any]"]] = []

    def __init__(self, name: str, struct: S) -> None:
        self.__name__, self.struct = f"xcsp_solver.{name}", struct
        Global.registry.append(self)

    def __call__(self) -> S:
        return self.struct
