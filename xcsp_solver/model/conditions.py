"""Conditions on constants, as sets of values."""

from xcsp_parser.terms import Condition, Interval
from xcsp_solver.engine.value_set import ValueSet


def passing_values(condition: Condition, domain: ValueSet) -> ValueSet | None:
    """The values of a domain that pass, or None if the operand is not constant."""
    operator, operand = condition
    if isinstance(operand, Interval):
        listed = ValueSet.between(*operand)
    elif isinstance(operand, frozenset):
        listed = ValueSet.of(operand)
    elif isinstance(operand, int):
        low = domain.low if operator in ("le", "gt") else operand
        listed = ValueSet.between(low, domain.high if operator in ("ge", "lt") else operand)
    else:
        return None
    return domain - listed if operator in ("ne", "notin", "lt", "gt") else domain & listed
