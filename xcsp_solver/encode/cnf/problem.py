"""Encoding a whole problem, piece by piece."""

from collections.abc import Callable, Iterator

import numpy as np

from xcsp_solver.encode.cnf import functions
from xcsp_solver.encode.cnf.encoder import Cnf
from xcsp_solver.encode.cnf.formula import Unencodable
from xcsp_solver.encode.cnf.logic import define_any, post_even
from xcsp_solver.encode.cnf.rows import encode_counts, encode_rows
from xcsp_solver.problem.blocks import ANY, Gates, Rows
from xcsp_solver.problem.modules import module_for
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.relations import Function, Relation


def _encoding_of(relation: Relation) -> Callable[..., None] | None:
    if module := module_for(relation, f"{__package__}.relations"):
        return module.encode
    return functions.encode if isinstance(relation, Function) else None


def has_encodings(problem: Problem) -> bool:
    return all(relation.is_implied or _encoding_of(relation) for relation, _, _ in problem.groups)


def encode_problem(cnf: Cnf) -> Iterator[None]:
    """The problem must be normal. Its objective is left out. Raises `Unencodable`."""
    problem, integers = cnf.problem, cnf.integers
    for relation, scopes, _ in problem.groups:
        if encode := _encoding_of(relation):
            encode(cnf, relation, scopes)
            yield
        elif not relation.is_implied:
            raise Unencodable(f"no encoding of {type(relation).__name__}")
    cnf.f.add_runs(integers.atoms(problem.clauses.atoms), problem.clauses.sizes)
    _encode_gates(cnf, problem.gates)
    yield from encode_counts(cnf, problem.counts)
    yield from encode_rows(
        cnf, Rows.joined([problem.rows.changed(guards=integers.atoms(problem.rows.guards)), *cnf.rows])
    )
    cnf.rows.clear()


def _encode_gates(cnf: Cnf, gates: Gates) -> None:
    literals, outputs = cnf.integers.atoms(gates.atoms), cnf.integers.atoms(gates.outputs)
    for members, places in gates.by_size():
        is_any = gates.operators[members] == ANY
        define_any(cnf.f, literals[places[is_any]], outputs[members[is_any]])
        if not is_any.all():
            post_even(cnf.f, np.column_stack([literals[places[~is_any]], outputs[members[~is_any]]]))
