"""circuit."""

from xcsp_parser.constraints import Circuit
from xcsp_parser.terms import Call, Condition, Variable
from xcsp_solver.engine.atoms import NE, make_atom
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.all_different import post_all_different
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import confine_index
from xcsp_solver.model.registry import translates
from xcsp_solver.propagators.circuit.connectivity import Connectivity
from xcsp_solver.propagators.circuit.subtours import Subtours


@translates
def circuit(model: Model, c: Circuit) -> None:
    successors = model.variables(c.successors)
    nodes = list(enumerate(successors, c.start_index))
    for x in successors:
        confine_index(model, x, c.start_index, len(successors))
    model.net.add_clause([make_atom(x, NE, node) for node, x in nodes])
    post_all_different(model, successors)
    model.net.post(Subtours(successors, c.start_index))
    model.net.post(Connectivity(successors, c.start_index))
    if c.size is not None:
        size = model.variable(c.size)
        model.net.restrict(size, ValueSet.between(2, len(successors)))
        visits = [model.indicator(Call("ne", (Variable(x), node))) for node, x in nodes]
        model.linear(visits, [1] * len(visits), Condition("eq", Variable(size)))
