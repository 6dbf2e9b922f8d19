"""Choosing how a predicate is posted: as a domain, a definition, a table or a decomposition."""

from contextlib import suppress

from xcsp_parser.terms import Call, Term, Variable
from xcsp_solver.engine.network import TooLarge
from xcsp_solver.model.arithmetic import define
from xcsp_solver.model.context import Model
from xcsp_solver.model.logic import enforce, is_inequality, normalised, passing_set
from xcsp_solver.model.tables import post_table
from xcsp_solver.model.tabulation import prefers_table, table_of
from xcsp_solver.model.terms import call, disjuncts, is_linear, is_plain_comparison, is_predicate, occurrences


def definition_in(predicate: Call) -> tuple[Variable, Call] | None:
    """z and f(...), if the predicate is z = f(...) for an operator that is not linear."""
    if predicate.operator == "eq" and len(predicate.operands) == 2:
        for z, function in (predicate.operands, predicate.operands[::-1]):
            if type(z) is Variable and type(function) is Call and not is_predicate(function):
                return None if function.operator in ("add", "sub", "neg") or is_linear(function) else (z, function)
    return None


def _has_own_propagator(predicate: Call) -> bool:
    """Or is a clause, which a table would only slow down."""
    if definition := definition_in(predicate):
        return definition[1].operator in ("dist", "mul") and not any(type(t) is Call for t in definition[1].operands)
    options = [option for option, _ in disjuncts(predicate, True)]
    if len(options) == 2 and all(is_inequality(t) and all(map(is_linear, t.operands)) for t in options):  # type: ignore[union-attr]
        return True
    return all(map(is_plain_comparison, options))


def is_tabulated(model: Model, predicate: Call, occurring: list[int]) -> bool:
    return not _has_own_propagator(predicate) and prefers_table(model, predicate, occurring)


def splits(model: Model, predicate: Call) -> Call | None:
    """A conjunction that a comparison is the same as, and that propagates as well as its table."""
    rewritten = normalised(model, predicate)
    return rewritten if type(rewritten) is Call and rewritten.operator == "and" else None


def require(model: Model, term: Term) -> None:
    predicate: Call = term if is_predicate(term) else call("eq", term, 1)  # type: ignore[assignment]
    if is_plain_comparison(predicate):
        enforce(model, predicate, True)
    elif passing := passing_set(model, predicate):
        model.net.restrict(*passing)
    elif conjunction := splits(model, predicate):
        for part in conjunction.operands:
            require(model, part if is_predicate(part) else call("ne", part, 0))
    elif not (_post_as_table(model, predicate) or _post_as_definition(model, predicate)):
        enforce(model, predicate, True)


def _post_as_definition(model: Model, predicate: Call) -> bool:
    if definition := definition_in(predicate):
        with suppress(TooLarge):
            define(model, definition[1], model.variable(definition[0]))
            return True
    return False


def _post_as_table(model: Model, predicate: Call) -> bool:
    occurring = occurrences(predicate, [])
    if len(set(occurring)) < 2 or not is_tabulated(model, predicate, occurring):
        return False
    scope = list(dict.fromkeys(occurring))
    table = table_of(model, predicate, scope)
    if table is not None:
        post_table(model, model.variables(map(Variable, scope)), table)
    return table is not None
