"""Arrays of atoms, read against the domains of a problem."""

import numpy as np

from xcsp_solver.engine.atoms import EQ, GE, LE, NE, atom_thresholds, atom_variables, make_atoms
from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.jit import Ints
from xcsp_solver.problem.problem import Problem


def simplest(problem: Problem, atoms: Ints) -> Ints:
    """`problem.true` or `problem.false` where the domain decides. On two values: x ≥ the greater, or its negation."""
    if not atoms.size:
        return atoms
    domains, variables, values = problem.domains, atom_variables(atoms), atom_thresholds(atoms)
    lows, highs, sizes = domains.lows[variables], domains.highs[variables], domains.sizes[variables]
    is_bound, signs = atoms & EQ == 0, atoms & 1
    never = (values > highs) | ~is_bound & (values < lows)
    inner = ~is_bound & (values > lows) & (values < highs)
    never[inner] = ~domains.have(variables[inner], values[inner])
    always = (values <= lows) & (is_bound | (sizes == 1))
    results = atoms.copy()
    odd = (sizes == 2) & ~(is_bound & (values == highs))
    results[odd] = make_atoms(variables[odd], GE, highs[odd]) ^ signs[odd] ^ (values[odd] == lows[odd])
    results[always] = problem.true ^ signs[always]
    results[never] = problem.false ^ signs[never]
    return results


def impose(problem: Problem, atoms: Ints) -> None:
    """Make them all true."""
    atoms = simplest(problem, atoms)
    if (atoms == problem.false).any():
        raise Unsatisfiable
    atoms = atoms[atoms != problem.true]
    if len(atoms):
        variables, values, kinds = atom_variables(atoms), atom_thresholds(atoms), atoms & 3
        lower, upper = kinds & 1 == 0, (kinds == LE) | (kinds == EQ)
        problem.domains.restrict_bounds(variables[lower], lows=values[lower])
        problem.domains.restrict_bounds(variables[upper], highs=(values - (kinds == LE))[upper])
        problem.domains.remove_values(variables[kinds == NE], values[kinds == NE])


def truths(atoms: Ints, values: Ints) -> np.ndarray:
    """Whether each holds, given a value for every variable."""
    taken, thresholds = values[atom_variables(atoms)], atom_thresholds(atoms)
    return np.where(atoms & EQ, taken == thresholds, taken >= thresholds) ^ (atoms & 1 == 1)


def term_atoms(variables: Ints, weights: Ints, kinds: Ints, limits: Ints) -> Ints:
    """`weight * variable kind limit` as atoms. The weights are ±1, and the kinds LE, EQ or NE."""
    bounds = make_atoms(variables, GE, np.where(weights > 0, limits + 1, -limits)) ^ (weights > 0)
    return np.where(kinds == LE, bounds, make_atoms(variables, EQ, limits * weights) ^ (kinds == NE))
