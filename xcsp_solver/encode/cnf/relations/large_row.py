"""Sums that may pass 62 bits."""

from xcsp_solver.encode.cnf.encoder import Cnf
from xcsp_solver.encode.cnf.summands import Multiple, Summand
from xcsp_solver.encode.cnf.sums import post_sums
from xcsp_solver.jit import Ints
from xcsp_solver.problem.relations import LargeRow


def encode(cnf: Cnf, relation: LargeRow, scopes: Ints) -> None:
    for domains, part in cnf.alike(scopes):
        terms: list[Summand] = [*map(Multiple, relation.weights, part.T, domains)]
        post_sums(cnf.integers, terms, None, relation.limit, cnf.equal(part[:, -1], 1))
