"""clause."""

from xcsp_parser.constraints import Clause
from xcsp_solver.engine.atoms import EQ, make_atom
from xcsp_solver.model.context import Model
from xcsp_solver.model.registry import translates


@translates
def clause(model: Model, c: Clause) -> None:
    sides = (c.positive, 1), (c.negative, 0)
    model.net.add_clause([make_atom(x, EQ, value) for terms, value in sides for x in model.variables(terms)])
