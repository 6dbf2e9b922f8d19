"""Words for a violated constraint."""

import dataclasses
from collections.abc import Iterator, Sequence

from xcsp_parser import constraints as forms
from xcsp_parser.instance import Instance
from xcsp_parser.solutions import variable_name
from xcsp_parser.symbols import symbols_by_value
from xcsp_parser.terms import Variable

_SHOWN_VARIABLES = 20  # about two lines of a terminal
_VARIANT_TAGS = {
    "extension": (forms.UnaryExtension, forms.HybridExtension),
    "allDifferent": (forms.AllDifferentLists, forms.AllDifferentMatrix),
    "allEqual": (forms.AllEqualLists,),
    "lex": (forms.LexMatrix,),
    "element": (forms.ElementMatrix, forms.Membership),
    "channel": (forms.ChannelLists, forms.ChannelValue),
    "binPacking": (forms.BinLoads,),
}


def tag_of(constraint: forms.Constraint) -> str:
    name = type(constraint).__name__.removesuffix("Group")
    if isinstance(constraint, forms.Extremum | forms.ExtremumArg):
        return name.replace("Extremum", "maximum" if constraint.greatest else "minimum")
    variants = (tag for tag, types in _VARIANT_TAGS.items() if isinstance(constraint, types))
    return next(variants, name[0].lower() + name[1:])


def describe_value(instance: Instance, number: int, value: int | None) -> str:
    symbolic = instance.domains[instance.domain_of[number]].symbolic
    shown = symbols_by_value(instance).get(value, value) if symbolic and value is not None else value
    return f"{variable_name(instance, number)} = {shown}"


def describe_scope(instance: Instance, constraint: forms.Constraint, values: Sequence[int | None]) -> str:
    if isinstance(constraint, forms.HybridExtension):  # in its cells, variables stand for columns
        parts: tuple[object, ...] = constraint.scope
    else:
        parts = tuple(getattr(constraint, field.name) for field in dataclasses.fields(constraint))
    numbers = list(dict.fromkeys(_variables(parts)))
    shown = [describe_value(instance, number, values[number]) for number in numbers[:_SHOWN_VARIABLES]]
    if len(numbers) > len(shown):
        shown.append(f"and {len(numbers) - len(shown)} more")
    return ", ".join(shown) or "no variable"


def _variables(part: object) -> Iterator[int]:
    pending = [part]
    while pending:
        part = pending.pop()
        if isinstance(part, Variable):
            yield part.number
        elif isinstance(part, tuple):
            pending.extend(reversed(part))
