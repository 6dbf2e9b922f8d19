"""Symbols are stored as integers, whose order and sums mean nothing. This refuses constraints that would use them."""

import dataclasses
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from xcsp_parser import constraints as forms
from xcsp_parser.errors import UnsupportedError
from xcsp_parser.instance import Instance, Objective
from xcsp_parser.terms import Call, Term, Variable

Flags = NDArray[np.bool_]

_EQUALITIES = ("eq", "ne", "in", "notin")
_BY_VALUE = (forms.Extension, forms.ExtensionGroup, forms.UnaryExtension, forms.Instantiation, forms.Regular, forms.Mdd)
_BY_EQUALITY = (
    forms.AllDifferent,
    forms.AllDifferentLists,
    forms.AllDifferentMatrix,
    forms.AllEqual,
    forms.AllEqualLists,
)


def symbolic_flags(instance: Instance) -> Flags:
    """For each variable, whether it is symbolic."""
    return np.array([domain.symbolic for domain in instance.domains], np.bool_)[instance.domain_of]


def symbols_by_value(instance: Instance) -> dict[int, str]:
    return dict(zip(instance.symbol_values or range(len(instance.symbols)), instance.symbols, strict=True))


def refuse_symbols_as_numbers(instance: Instance) -> None:
    if not instance.symbols:
        return
    symbolic = symbolic_flags(instance)
    records: tuple[forms.Constraint | Objective, ...] = (*instance.constraints, *instance.objectives)
    for record in records:
        if not _is_meaningful(record, symbolic):
            raise UnsupportedError("a symbolic variable is used as a number, which is not supported", record.line)


def _is_meaningful(record: forms.Constraint | Objective, symbolic: Flags) -> bool:
    if isinstance(record, forms.IntensionGroup):
        # Per row, each column is a constant (which may be a symbol), an integer variable or a symbolic one.
        kinds = np.where(record.is_variable, symbolic[record.arguments * record.is_variable], -1)
        return all(_is_number(record.template, dict(enumerate(row))) for row in np.unique(kinds, axis=0).tolist())
    if isinstance(record, forms.HybridExtension):  # in its cells, variables stand for columns
        terms = list(_terms(record.scope))
    else:
        terms = list(_terms(tuple(getattr(record, field.name) for field in dataclasses.fields(record))))
    kinds_of = {term.number: int(symbolic[term.number]) for term in _leaves(terms)}
    if isinstance(record, _BY_VALUE):
        return all(isinstance(term, Variable) or _is_number(term, kinds_of) for term in terms)
    if isinstance(record, _BY_EQUALITY) and terms:
        return _is_number(Call("eq", tuple(terms)), kinds_of)
    return all(_is_number(term, kinds_of) for term in terms)


def _is_number(term: Term, kinds: dict[int, int]) -> bool:
    """`kinds` holds 1 for a symbolic variable, 0 for an integer one, and -1 for a constant."""
    if not isinstance(term, Call):
        return isinstance(term, int) or kinds[term.number] != 1
    operands = term.operands
    if term.operator in _EQUALITIES:
        if isinstance(members := operands[-1], Call) and members.operator == "set":
            operands = (operands[0], *members.operands)
        if all(isinstance(part, int) or (isinstance(part, Variable) and kinds[part.number]) for part in operands):
            return True
    return all([_is_number(operand, kinds) for operand in operands])  # noqa: C419 - a generator would use the C stack


def _terms(part: object) -> Iterator[Variable | Call]:
    if isinstance(part, Variable | Call):
        yield part
    elif isinstance(part, tuple):
        for inner in part:
            yield from _terms(inner)


def _leaves(terms: list[Variable | Call]) -> Iterator[Variable]:
    pending: list[Term] = list(terms)
    while pending:
        term = pending.pop()
        if isinstance(term, Variable):
            yield term
        elif isinstance(term, Call):
            pending += term.operands
