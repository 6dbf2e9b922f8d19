"""Atoms: x ≥ v, x ≤ v, x = v and x ≠ v, each packed in one word. They need no Boolean variable."""

from xcsp_solver.jit import inlined, kernel

GE, LE, EQ, NE = 0, 1, 2, 3

VARIABLE_BITS = 24
VALUE_SHIFT = VARIABLE_BITS + 2
MAX_VARIABLES = 1 << VARIABLE_BITS
MAX_ATOM_VALUE = (1 << (63 - VALUE_SHIFT)) - 2  # leaves room to negate a bound


@kernel
def make_atom(x: int, kind: int, value: int) -> int:
    """From Python, this also works on int64 arrays."""
    return value << VALUE_SHIFT | x << 2 | kind


@kernel
def atom_variable(atom: int) -> int:
    return atom >> 2 & (MAX_VARIABLES - 1)


@kernel
def atom_kind(atom: int) -> int:
    return atom & 3


@kernel
def atom_value(atom: int) -> int:
    return atom >> VALUE_SHIFT


@kernel
def fits_atom(value: int) -> bool:
    return -MAX_ATOM_VALUE <= value <= MAX_ATOM_VALUE


@kernel
def negate(atom: int) -> int:
    """From Python, this also works on int64 arrays."""
    kind = atom & 3
    step = (2 * kind - 1) * (1 - (kind >> 1))  # -1 for ≥, +1 for ≤, else 0
    return (atom ^ 1) + (step << VALUE_SHIFT)


@kernel
def holds_for(kind: int, bound: int, value: int) -> bool:
    if kind == GE:
        return value >= bound
    if kind == LE:
        return value <= bound
    return (value == bound) == (kind == EQ)


@inlined
def implies(atom: int, other: int) -> bool:
    """Whether one atom entails another on the same variable, whatever the domain."""
    kind, value = atom_kind(atom), atom_value(atom)
    other_kind, other_value = atom_kind(other), atom_value(other)
    if kind == EQ:
        return holds_for(other_kind, other_value, value)
    if kind == GE:
        return (other_kind == GE and value >= other_value) or (other_kind == NE and value > other_value)
    if kind == LE:
        return (other_kind == LE and value <= other_value) or (other_kind == NE and value < other_value)
    return atom == other


def describe_atom(atom: int) -> str:
    return f"x{atom_variable(atom)} {'≥≤=≠'[atom_kind(atom)]} {atom_value(atom)}"
