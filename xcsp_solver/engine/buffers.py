"""The buffers that grow. A kernel that finds one full calls back into Python, which doubles it."""

import os
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from xcsp_solver.engine import state
from xcsp_solver.engine.state import Engine
from xcsp_solver.jit import Callback, Records, Struct
from xcsp_solver.problem.errors import OUT_OF_MEMORY_STATUS

FIRST_CAPACITY = 256
NEARLY_FULL = 0.75
BYTES_PER_WORK = 2  # of new memory, which the system must first map and clear

# For each buffer: the part of the engine that holds it, its field, its capacity's field, and its record.
BUFFERS: dict[int, tuple[str, str, str, Any]] = {
    state.EVENTS: ("trail", "events", "capacity", state.TrailEntry),
    state.SAVES: ("trail", "saves", "save_capacity", state.Save),
    state.LEVELS: ("trail", "levels", "level_capacity", state.Level),
    state.REASONS: ("trail", "reasons", "reason_capacity", None),
    state.SHORTCUTS: ("trail", "shortcuts", "shortcut_capacity", state.Shortcut),
    state.NOGOOD_WORDS: ("clauses", "words", "capacity", None),
    state.NOGOOD_NOTES: ("clauses", "notes", "note_capacity", state.NogoodNote),
    state.WATCHES: ("clauses", "watches", "watch_capacity", state.Watch),
}


def enlarged(array: Any, length: int) -> Any:
    """A copy of an array or of records, padded to this length with zeros, which take no memory until written."""
    if isinstance(array, Records):
        return array.resized(length)
    larger = np.zeros(length, array.dtype)
    larger[: len(array)] = array
    return larger


def install_buffers(e: Engine) -> None:
    for part, field, capacity_field, record in BUFFERS.values():
        buffer = Records(record, FIRST_CAPACITY) if record else np.zeros(FIRST_CAPACITY, np.int64)
        setattr(getattr(e, part), field, buffer)
        setattr(getattr(e, part), capacity_field, FIRST_CAPACITY)
    e.grow = doubling_callback(e, _double)


def _item_bytes(buffer: Any) -> int:
    return int(buffer.stride if isinstance(buffer, Records) else buffer.itemsize)


def doubling_bytes(e: Engine) -> int:
    """The memory that one turn may take by doubling buffers: all of the trail's, and the store's if nearly full."""
    store, total = e.clauses, 0
    tops = {state.NOGOOD_WORDS: store.top, state.NOGOOD_NOTES: store.count, state.WATCHES: store.watch_top}
    for buffer, (part_name, field, capacity_field, _) in BUFFERS.items():
        capacity = getattr(part := getattr(e, part_name), capacity_field)
        if tops.get(buffer, capacity) > NEARLY_FULL * capacity:
            total += 2 * capacity * _item_bytes(getattr(part, field))
    return total


def _double(e: Engine, buffer: int) -> None:
    part_name, field, capacity_field, _ = BUFFERS[buffer]
    capacity = 2 * getattr(part := getattr(e, part_name), capacity_field)
    setattr(part, field, enlarged(getattr(part, field), capacity))
    setattr(part, capacity_field, capacity)
    e.work += capacity * _item_bytes(getattr(part, field)) // BYTES_PER_WORK


def doubling_callback(owner: Struct, double: Callable[[Any, int], None]) -> int:
    """The address by which kernels call `double(owner, buffer)`."""
    reference = weakref.ref(owner)

    def grow(buffer: int) -> int:
        try:
            double(reference(), buffer)
        except MemoryError:
            # A kernel cannot unwind. Searches run in a worker process, whose supervisor holds the best answer.
            os._exit(OUT_OF_MEMORY_STATUS)
        return 0

    callback = vars(owner)["grow_callback"] = Callback(grow)
    return callback.address
