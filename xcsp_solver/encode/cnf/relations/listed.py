"""Tables."""

from xcsp_solver.encode.cnf.encoder import Cnf
from xcsp_solver.encode.cnf.tables import post_tables
from xcsp_solver.jit import Ints
from xcsp_solver.problem.relations import Listed


def encode(cnf: Cnf, relation: Listed, scopes: Ints) -> None:
    post_tables(cnf, scopes, relation.table)
