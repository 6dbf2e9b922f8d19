"""Instance to Network."""

from contextlib import suppress
from dataclasses import fields
from typing import Any

from xcsp_parser.constraints import (
    Constraint,
    ExtensionGroup,
    HybridExtension,
    Instantiation,
    Intension,
    IntensionGroup,
    UnaryExtension,
)
from xcsp_parser.errors import UnsupportedError
from xcsp_parser.instance import HOLE, Instance
from xcsp_parser.terms import Variable
from xcsp_solver.engine.builder import NetworkBuilder
from xcsp_solver.engine.control import run_propagation
from xcsp_solver.engine.network import Extra, Network, TooLarge, Unsatisfiable
from xcsp_solver.engine.propagation import CONFLICT
from xcsp_solver.engine.state import NONE
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.all_different import post_cliques
from xcsp_solver.model.context import Model
from xcsp_solver.model.landscape.violations import build_landscape, may_have_landscape
from xcsp_solver.model.merging import merge_equal_variables
from xcsp_solver.model.objective import post_objective
from xcsp_solver.model.registry import translation_of
from xcsp_solver.model.relaxation.notes import Notes
from xcsp_solver.model.relaxation.rows import post_relaxation
from xcsp_solver.model.terms import is_plain_comparison, occurrences
from xcsp_solver.model.translator import Translator

TIGHTENING_ROUNDS, TIGHTENING_WORK = 4, 100_000_000


def _is_unary(c: Constraint) -> bool:
    if isinstance(c, IntensionGroup):
        return int(c.is_variable[:1].sum()) == 1
    return (
        is_plain_comparison(c.predicate) if isinstance(c, Intension) else isinstance(c, Instantiation | UnaryExtension)
    )


def _begin(model: Model, parts: Any) -> None:
    model.net.begin_constraint([model.variable(Variable(x)) for x in dict.fromkeys(occurrences(parts, []))])


def _translate(model: Model, c: Constraint) -> None:
    translation = translation_of(c)
    if translation is None:
        raise UnsupportedError(f"the constraint {type(c).__name__}")
    if isinstance(c, HybridExtension):  # the variables in its rows stand for columns
        _begin(model, c.scope)
    elif not isinstance(c, IntensionGroup | ExtensionGroup):
        _begin(model, tuple(getattr(c, field.name) for field in fields(c)))
    translation(model, c)


def _new_model(instance: Instance, domains: list[ValueSet], learning: bool) -> Translator:
    net = NetworkBuilder(domains, learning)
    merge_equal_variables(instance, net)
    return Translator(instance, net)


def _in_order(instance: Instance) -> list[Constraint]:
    """Unary constraints go first, so that the others see small domains."""
    return sorted(instance.constraints, key=lambda c: not _is_unary(c))


def _tightened(instance: Instance, domains: list[ValueSet]) -> list[ValueSet]:
    """By propagating the constraints that can be translated. That may bring more of them within reach."""
    for _ in range(TIGHTENING_ROUNDS):
        model, is_whole = _new_model(instance, domains, learning=False), True
        for constraint in _in_order(instance):
            try:
                _translate(model, constraint)
            except UnsupportedError:  # what it has posted so far holds in every solution
                is_whole = False
        model.flush()
        network = model.net.build()
        network.engine.work_limit = TIGHTENING_WORK
        if run_propagation(network.engine) == CONFLICT:
            raise Unsatisfiable
        lows, highs = (network.engine.domains.column(end)[network.representatives].tolist() for end in ("low", "high"))
        before, domains = domains, [d & ValueSet.between(*ends) for d, *ends in zip(domains, lows, highs, strict=True)]
        if is_whole or domains == before:
            break
    return domains


def build_network(instance: Instance, learning: bool = False, extra: Extra | None = None) -> Network:
    """Raises `Unsatisfiable` if that is evident. With `learning`, encodings are chosen for their explanations."""
    distinct = [ValueSet.of_runs(domain.intervals) for domain in instance.domains]
    domains = [distinct[position] for position in instance.domain_of.tolist()]
    with suppress(TooLarge):
        return _build(_new_model(instance, domains, learning), extra, may_saturate=False)
    return _build(_new_model(instance, _tightened(instance, domains), learning), extra, may_saturate=True)


def _build(model: Translator, extra: Extra | None, may_saturate: bool) -> Network:
    instance, net, line = model.instance, model.net, 0
    model.notes = Notes(net) if extra is Extra.RELAXATION else None
    try:
        for constraint in _in_order(instance):
            line = constraint.line
            _translate(model, constraint)
        if (objective := instance.objective) is not None:
            line = objective.line
            _begin(model, (objective.terms, objective.coefficients))
            net.goal = post_objective(model, objective, may_saturate)
    except UnsupportedError as error:
        error.line = error.line or line
        raise
    model.run_deferred()
    net.constraint = NONE
    post_cliques(model)
    model.flush()
    relaxation = post_relaxation(model, model.notes, net.goal) if model.notes and net.goal else None
    network = net.build()
    network.relaxation, network.translation_steps = relaxation, model.steps
    network.landscape = build_landscape(model) if extra is Extra.LANDSCAPE else None
    network.may_have_landscape = may_have_landscape(instance)
    network.preferred_variables = tuple(net.representatives[list(instance.decision_variables)].tolist())
    network.arrays = tuple(net.representatives[d.cells[d.cells != HOLE]] for d in instance.declarations if d.cells.ndim)
    return network
