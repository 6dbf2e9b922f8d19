"""Predicates: posted as constraints, or turned into equivalent atoms.

Every operand is translated, even one that cannot matter, since a zero divisor anywhere violates the constraint.
"""

from itertools import combinations, pairwise

from xcsp_parser.terms import Call, Term, Variable
from xcsp_solver.engine.atoms import negate
from xcsp_solver.engine.network import TooLarge
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.literals import add_clause, any_of, equate, membership
from xcsp_solver.model.parities import odd_of
from xcsp_solver.model.relations import as_at_most, comparison_literal, enforce_comparison, post_either_order
from xcsp_solver.model.saturation import sign_of_sum, variable_up_to
from xcsp_solver.model.tabulation import MAX_UNARY_SIZE, unary_images
from xcsp_solver.model.terms import (
    COMPARISONS,
    MIRRORED,
    OPPOSITE,
    Form,
    call,
    combine,
    conjuncts,
    disjuncts,
    is_plain_comparison,
    is_predicate,
    occurrences,
)


def _is_boolean(model: Model, term: Term) -> bool:
    if type(term) is Variable:
        return model.domain(term.number).low >= 0 and model.domain(term.number).high <= 1
    return is_predicate(term) or term in (0, 1)


def _distance_test(operator: str, distance: Call, bound: Term) -> Call:
    """A comparison of |a - b| with a constant, as two linear ones."""
    a, b = distance.operands if distance.operator == "dist" else (distance.operands[0], 0)
    sides = [call(operator, call("sub", *pair), bound) for pair in ((a, b), (b, a))]
    return Call("and" if operator in ("lt", "le", "ne") else "or", tuple(sides))


def normalised(model: Model, term: Term) -> Term:
    """Rewrite the top of a predicate, so that comparisons have two operands and are about numbers."""
    if type(term) is not Call:
        return term
    operator, operands = term
    if len(operands) > 2 and (operator in COMPARISONS or operator == "iff"):
        pairs = combinations(operands, 2) if operator == "ne" else pairwise(operands)
        return Call("and", tuple(Call(operator, pair) for pair in pairs))
    if operator in ("in", "notin"):
        members = operands[1].operands  # type: ignore[union-attr]
        if any(type(member) is not int for member in members):
            inside = Call("or", tuple(call("eq", operands[0], member) for member in members))
            return inside if operator == "in" else call("not", inside)
    if operator not in COMPARISONS:
        return term
    left, right = operands
    if type(left) is int:
        operator, left, right = MIRRORED[operator], right, left
    if operator in ("eq", "ne") and any(map(is_predicate, operands)) and all(_is_boolean(model, t) for t in operands):
        return call("iff" if operator == "eq" else "xor", left, right)
    if type(left) is Call and left.operator in ("dist", "abs") and type(right) is int and right >= 0:
        return _distance_test(operator, left, right)
    return term


def compared(model: Model, comparison: Call) -> Form:
    """The left operand less the right one, or at least a form of the same sign."""
    left, right = comparison.operands
    try:
        return combine(((1, model.form(left)), (-1, model.form(right))))
    except TooLarge:
        return sign_of_sum(model, ((1, left), (-1, right)))


def sole_variable(model: Model, term: Term) -> int | None:
    """The one variable of a term, if its values can be listed."""
    found = occurrences(term, [])
    if not found or found.count(found[0]) < len(found):
        return None
    x = model.variable(Variable(found[0]))
    return x if model.domain(x).size <= MAX_UNARY_SIZE else None


def passing_set(model: Model, predicate: Call) -> tuple[int, ValueSet] | None:
    """The one variable of a predicate and its values that pass, if they can be listed."""
    x = sole_variable(model, predicate)
    listed = None if x is None else unary_images(model, predicate, x)
    return None if x is None or listed is None else (x, ValueSet.of(listed[0][listed[1] != 0]))


def _tested_set(model: Model, predicate: Call) -> tuple[int, ValueSet]:
    """For `in` and `notin`: a variable for the first operand, and the second."""
    members = ValueSet.of(predicate.operands[1].operands)  # type: ignore[union-attr, arg-type]
    return variable_up_to(model, predicate.operands[0], members.magnitude), members


def literal(model: Model, predicate: Term, target: int | None = None) -> int:
    """With a target, that atom is made equivalent to the predicate."""
    if not is_predicate(predicate):
        return comparison_literal(model, "ne", compared(model, call("ne", predicate, 0)), target)
    if predicate in model.shared:
        return equate(model, model.shared[predicate], target)
    atom = model.shared[predicate] = _translate(model, normalised(model, predicate), target)  # type: ignore[arg-type]
    return atom


def signed_literal(model: Model, predicate: Term, positive: bool, target: int | None = None) -> int:
    if positive:
        return literal(model, predicate, target)
    return negate(literal(model, predicate, None if target is None else negate(target)))


def _translate(model: Model, predicate: Call, target: int | None) -> int:
    operator, operands = predicate
    opposite = None if target is None else negate(target)
    if not is_plain_comparison(predicate) and (passing := passing_set(model, predicate)):
        return membership(model, *passing, target)
    if operator in COMPARISONS:
        return comparison_literal(model, operator, compared(model, predicate), target)
    if operator == "in":
        return membership(model, *_tested_set(model, predicate), target)
    if operator == "notin":
        return negate(membership(model, *_tested_set(model, predicate), opposite))
    if operator == "not":
        return signed_literal(model, operands[0], False, target)
    if operator == "xor":
        return odd_of(model, [literal(model, operand) for operand in operands], target)
    if operator == "iff":
        return negate(odd_of(model, [literal(model, operand) for operand in operands], opposite))
    if operator == "and":
        return negate(any_of(model, [signed_literal(model, *part) for part in disjuncts(predicate, False)], opposite))
    return any_of(model, [signed_literal(model, *part) for part in disjuncts(predicate, True)], target)


def enforce(model: Model, predicate: Term, positive: bool, escapes: tuple[int, ...] = ()) -> None:
    """Post that a predicate has this truth, unless one of the escapes is true."""
    predicate = normalised(model, predicate)
    parts = conjuncts(predicate, positive)
    if len(parts) != 1 or parts[0][0] is not predicate:
        for part, sign in parts:
            enforce(model, part, sign, escapes)
    elif len(options := list(disjuncts(predicate, positive))) != 1 or options[0][0] is not predicate:
        _enforce_some(model, options, escapes)
    elif not (is_predicate(predicate) and _enforce_directly(model, predicate, positive, escapes)):  # type: ignore[arg-type]
        add_clause(model, (*escapes, signed_literal(model, predicate, positive)))


def _enforce_directly(model: Model, predicate: Call, positive: bool, escapes: tuple[int, ...]) -> bool:
    """Without an atom of its own, if that can be done."""
    operator, operands = predicate
    if len(escapes) > 1 or predicate in model.shared:
        return False
    if operator in COMPARISONS:
        guard = negate(escapes[0]) if escapes else model.true
        enforce_comparison(model, operator if positive else OPPOSITE[operator], compared(model, predicate), guard)
    elif escapes:
        return False
    elif operator in ("in", "notin"):
        x, members = _tested_set(model, predicate)
        model.net.restrict(x, members if positive == (operator == "in") else model.domain(x) - members)
    else:  # a parity: the simplest operand names the truth of the others
        first, *others = sorted(operands, key=lambda operand: not is_plain_comparison(operand))
        rest = others[0] if len(others) == 1 else Call(operator, tuple(others))
        signed_literal(model, rest, positive == (operator == "iff"), literal(model, first))
    return True


def _enforce_some(model: Model, options: list[tuple[Term, bool]], escapes: tuple[int, ...]) -> None:
    plain = [signed_literal(model, *option) for option in options if is_plain_comparison(option[0])]
    others = [option for option in options if not is_plain_comparison(option[0])]
    escapes = tuple(atom for atom in (*escapes, *plain) if atom != model.false)
    if len(others) == 1:
        enforce(model, *others[0], escapes)
    elif escapes or not _enforce_either_order(model, others):
        add_clause(model, (*escapes, *(signed_literal(model, *option) for option in others)))


def _enforce_either_order(model: Model, options: list[tuple[Term, bool]]) -> bool:
    forms = inequalities(model, options)
    return forms is not None and post_either_order(model, *forms)


def inequalities(model: Model, options: list[tuple[Term, bool]]) -> tuple[Form, Form] | None:
    """If there are two options and both are inequalities: their forms, which must be ≤ 0."""
    if len(options) != 2 or not all(is_inequality(term) for term, _ in options):
        return None
    first, second = (
        as_at_most(term.operator if sign else OPPOSITE[term.operator], compared(model, term))  # type: ignore[union-attr, arg-type]
        for term, sign in options
    )
    return first, second


def is_inequality(term: Term) -> bool:
    return type(term) is Call and term.operator in ("lt", "le", "ge", "gt") and len(term.operands) == 2
