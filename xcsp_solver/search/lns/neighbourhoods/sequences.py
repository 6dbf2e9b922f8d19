"""An insertion in a sequence: the values between two places move along by one, and those near the places are free."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from xcsp_solver.jit import Ints
from xcsp_solver.search.lns.scene import Neighbourhood, Proposal, Scene

SHORTEST, MOST_ARRAYS = 8, 3


def insertion(scene: Scene, sequence: Ints, share: float) -> Proposal:
    generator, values, places = scene.generator, scene.values.copy(), np.arange(len(sequence))
    length = int(len(sequence) ** generator.random())
    first = int(generator.integers(len(sequence) - length))
    run = sequence[first : first + length + 1]
    values[run] = np.roll(values[run], 1 if generator.random() < 0.5 else -1)
    distances = np.minimum(np.abs(places - first), np.abs(places - first - length))
    return scene.nearest_free(sequence, distances, share)._replace(values=values, aims=values)


def neighbourhoods(scene: Scene) -> Iterator[Neighbourhood]:
    is_candidate = np.zeros(len(scene.values), np.bool_)
    for candidates in scene.candidate_sets.values():
        is_candidate[candidates()] = True
    arrays = [array for array in scene.network.arrays[:MOST_ARRAYS] if array.ndim == 1 and len(array) >= SHORTEST]
    for array in [array for array in arrays if 2 * is_candidate[array].sum() > len(array)][:1]:
        yield Neighbourhood("insertion", partial(insertion, scene, array))
