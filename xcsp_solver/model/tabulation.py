"""Turning small predicates and functions into tables, which equal ones share."""

from collections.abc import Sequence
from math import prod

import numpy as np

from xcsp_parser.constraints import Table
from xcsp_parser.terms import Call, Term, Variable
from xcsp_solver.engine.network import TooLarge
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints
from xcsp_solver.model.context import Model
from xcsp_solver.model.evaluation import Evaluation
from xcsp_solver.model.tables import post_table
from xcsp_solver.model.terms import CONNECTIVES, PREDICATES, Form, is_linear, substitute

MAX_UNARY_SIZE = 1 << 16
MAX_BINARY_SIZE = 1 << 18
MAX_BINARY_SIZE_WHEN_LEARNING = 1 << 14
MAX_SIZE = 1 << 13  # with more variables, whose tables are slower
TABULATION_BUDGET = 50_000_000  # assignments over the whole network: about a second
EVALUATION_COST = 5000  # what a tabulation costs besides its assignments, in the same unit


def is_arithmetic(term: Term) -> bool:
    """Whether a predicate has a part that is neither logic nor a linear comparison."""
    if type(term) is not Call or term.operator == "set":
        return False
    if term.operator in PREDICATES:
        return any(map(is_arithmetic, term.operands))
    return not is_linear(term)


def prefers_table(model: Model, predicate: Call, occurring: Sequence[int]) -> bool:
    """A table is stronger than a decomposition when parts share a variable, but it learns less."""
    scope = set(occurring)
    size = prod(model.domain(x).size for x in scope) if len(scope) < 20 else MAX_SIZE + 1
    if model.learning:
        return len(scope) == 2 and size <= MAX_BINARY_SIZE_WHEN_LEARNING and is_arithmetic(predicate)
    if size > (MAX_BINARY_SIZE if len(scope) == 2 else MAX_SIZE):
        return False
    return is_arithmetic(predicate) or (len(scope) < len(occurring) and predicate.operator in CONNECTIVES)


def _grid(domains: Sequence[ValueSet]) -> tuple[Ints, ...]:
    return np.meshgrid(*(domain.values for domain in domains), indexing="ij", sparse=True)


def _rows(domains: Sequence[ValueSet], kept: np.ndarray) -> Ints:
    ranks = np.nonzero(np.broadcast_to(kept, [domain.size for domain in domains]))
    return np.column_stack([domain.values[rank] for domain, rank in zip(domains, ranks, strict=True)])


def table_of(model: Model, predicate: Term, scope: Sequence[int]) -> Table | None:
    """None once the budget is spent, or if values pass 62 bits."""
    positions = {x: Variable(i) for i, x in enumerate(scope)}
    template, domains = substitute(predicate, positions.__getitem__), tuple(map(model.domain, scope))
    key = ("tabulated", template, domains)
    if key not in model.shared:
        if not model.affords("tabulation", EVALUATION_COST + prod(d.size for d in domains), TABULATION_BUDGET):
            return None
        evaluation = Evaluation(dict(enumerate(_grid(domains))))
        try:
            holds = (evaluation.of(template) != 0) & evaluation.defined
        except TooLarge:
            return None
        supports = len(scope) > 2 or holds.mean() <= 0.5
        model.shared[key] = Table(_rows(domains, holds == supports), bool(supports), False)
    return model.shared[key]


def function_table(model: Model, operator: str, operands: Sequence[int]) -> Table | None:
    """Rows of the operands' values and the result, unless that passes 62 bits."""
    domains = tuple(map(model.domain, operands))
    key = ("function", operator, domains)
    if key not in model.shared:
        rows = _rows(domains, np.True_)  # type: ignore[arg-type]
        evaluation = Evaluation(dict(enumerate(rows.T)))
        try:
            results = evaluation.of(Call(operator, tuple(map(Variable, range(len(operands))))))
        except TooLarge:
            return None
        defined = np.broadcast_to(evaluation.defined, len(rows))
        model.shared[key] = Table(np.column_stack([rows, results])[defined], True, False)
    return model.shared[key]


def post_linear_table(model: Model, form: Form) -> None:
    """form = 0. The largest domain follows from the others."""
    scope = sorted(form.weights, key=lambda x: model.domain(x).size)
    weights, domains = tuple(form.weights[x] for x in scope), tuple(map(model.domain, scope))
    key = ("linear", weights, form.constant, domains)
    if key not in model.shared:
        rows = _rows(domains[:-1], np.True_)  # type: ignore[arg-type]
        last, remainder = np.divmod(-form.constant - rows @ np.array(weights[:-1]), weights[-1])
        model.shared[key] = Table(np.column_stack([rows, last])[(remainder == 0) & domains[-1].has(last)], True, False)
    post_table(model, scope, model.shared[key])


def unary_images(model: Model, term: Term, x: int) -> tuple[Ints, Ints] | None:
    """The values of x, to which it is restricted, at which a term on x alone is defined; and the term's.

    None if those pass 62 bits.
    """
    template, domain = substitute(term, lambda _: Variable(0)), model.domain(x)
    key = ("unary", template, domain)
    if key not in model.shared:
        evaluation = Evaluation({0: domain.values})
        try:
            images = np.broadcast_to(evaluation.of(template), domain.size)
        except TooLarge:
            return None
        defined = np.broadcast_to(evaluation.defined, domain.size)
        model.shared[key] = (domain.values, images) if defined.all() else (domain.values[defined], images[defined])
    values, images = model.shared[key]
    if len(values) < domain.size:
        model.net.restrict(x, ValueSet.of(values))
    return values, images
