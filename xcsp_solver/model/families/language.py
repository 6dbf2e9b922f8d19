"""regular and mdd, unrolled into layers of arcs."""

from collections.abc import Sequence

import numpy as np

from xcsp_parser.constraints import Automaton, Mdd, Regular, Table
from xcsp_parser.errors import UnsupportedError
from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints
from xcsp_solver.model.conditions import passing_values
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import union_of
from xcsp_solver.model.registry import translates
from xcsp_solver.model.tables import post_table
from xcsp_solver.propagators.tables.diagram import Diagram, Layers

MAX_LABELLED_VALUES = 1_000_000  # for one label that is a condition
MAX_UNROLLED_ARCS = 20_000_000  # over the network; past it, a constraint keeps one table of transitions
STATE_VARIABLE_BUDGET = 300_000


@translates
def regular(model: Model, c: Regular) -> None:
    _post(model, model.variables(c.scope), c.automaton)


@translates
def mdd(model: Model, c: Mdd) -> None:
    _post(model, model.variables(c.scope), c.automaton, layered=True)


def _post(model: Model, scope: list[int], automaton: Automaton, layered: bool = False) -> None:
    alphabet = union_of(model, scope)
    if (key := (automaton, alphabet)) not in model.shared:
        model.shared[key] = Table(_arcs(automaton, alphabet), True, False)
    transitions: Table = model.shared[key]
    size = len(transitions.rows) * (1 if layered else len(scope))
    if not model.affords("unrolled arcs", size, MAX_UNROLLED_ARCS):
        states = [ValueSet.between(0, automaton.states - 1)] * (len(scope) - 1)
        ends = ValueSet.of([automaton.start]), ValueSet.of(automaton.finals)
        _post_chain(model, scope, [ends[0], *states, ends[1]], [transitions] * len(scope))
        return
    domains = tuple(map(model.domain, scope))
    if (layers_key := (automaton, domains)) not in model.shared:
        model.shared[layers_key] = [Table(arcs, True, False) for arcs in _unroll(automaton, transitions.rows, domains)]
    layers: list[Table] = model.shared[layers_key]
    for x, layer in zip(scope, layers, strict=True):
        model.net.restrict(x, ValueSet.of(layer.rows[:, 1]))
    # Nogoods that can name states are much shorter.
    names_states = model.learning and model.affords("state variables", len(scope), STATE_VARIABLE_BUDGET)
    if names_states or len(set(scope)) < len(scope) or not all(map(model.net.request_bitset, scope)):
        levels = [layers[0].rows[:, 0], *(layer.rows[:, 2] for layer in layers)]
        _post_chain(model, scope, [*map(ValueSet.of, levels)], layers)
        return
    if (Layers, layers_key) not in model.shared:
        model.shared[Layers, layers_key] = Layers([layer.rows for layer in layers])
    model.net.post(Diagram(model.shared[Layers, layers_key], scope))


def _post_chain(model: Model, scope: list[int], levels: list[ValueSet], layers: list[Table]) -> None:
    states = [model.net.new_variable(level) for level in levels]
    for i, x in enumerate(scope):
        post_table(model, (states[i], x, states[i + 1]), layers[i])


def _arcs(automaton: Automaton, alphabet: ValueSet) -> Ints:
    """Rows of a source, a value and a target."""
    arcs = []
    for source, label, target in automaton.transitions:
        if isinstance(label, int):
            arcs.append((source, label, target))
            continue
        values = passing_values(label, alphabet)
        if values is None or values.size > MAX_LABELLED_VALUES:
            raise UnsupportedError(f"a transition on a variable, or on more than {MAX_LABELLED_VALUES} values")
        arcs += [(source, value, target) for value in (values.values.tolist() if values else ())]
    return np.array(arcs, np.int64).reshape(-1, 3)


def _unroll(automaton: Automaton, arcs: Ints, domains: Sequence[ValueSet]) -> list[Ints]:
    """The arcs of each layer that lie on an accepting path, with the nodes of each level numbered from 0."""
    layers, nodes = [], np.array([automaton.start])
    for domain in domains:
        reached = np.zeros(automaton.states, np.bool_)
        reached[nodes] = True
        leaving = arcs[reached[arcs[:, 0]]]
        layers.append(leaving[domain.has(leaving[:, 1])])
        nodes = layers[-1][:, 2]
    nodes = np.array(sorted(automaton.finals), np.int64)
    for i in reversed(range(len(layers))):
        layer = layers[i] = layers[i][np.isin(layers[i][:, 2], nodes)]
        if not len(layer):
            raise Unsatisfiable
        layer[:, 2] = np.searchsorted(nodes, layer[:, 2])
        nodes, layer[:, 0] = np.unique(layer[:, 0], return_inverse=True)
    return layers
