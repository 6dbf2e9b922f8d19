"""The clause store: nogoods over atoms, propagated by two watched literals (Moskewicz et al. 2001).

It holds the instance's clauses, restart nogoods, structural nogoods and learnt clauses. A nogood's reference (`ref`) is
its offset in one array of words. A watch fires when its atom becomes true. In a large domain a run of values, called a
bucket, has its watch lists in common.
"""

from xcsp_solver.engine.domains import is_false, is_true
from xcsp_solver.engine.pruning import make_true
from xcsp_solver.engine.state import (
    NOGOOD,
    NOGOOD_NOTES,
    NOGOOD_WORDS,
    TWO_VALUED,
    WATCHES,
    Domain,
    Engine,
    NogoodNote,
    WatchList,
)
from xcsp_solver.jit import Ints, bit, call, inlined, kernel, outlined, tail
from xcsp_solver.problem.atoms import EQ, GE, LE, NE, atom_kind, atom_value, atom_variable, holds_for, make_atom, negate

SIZE, NOTE, CURSOR, HEADER = 0, 1, 2, 3  # the words before a nogood's atoms; CURSOR is where the last scan ended
FIRST_LIST_CAPACITY = 2
LARGE_STORE_BITS = 19  # each so many words make a watch cost more work, since they miss the processor's cache
KEPT_FOR_GOOD = 0  # as a glue


@kernel
def bucket_of(domain: Domain, value: int) -> int:
    return (value >> domain.bucket_shift) + domain.bucket_offset


@kernel
def list_of(e: Engine, atom: int) -> int:
    return 4 * bucket_of(e.domains[atom_variable(atom)], atom_value(atom)) + atom_kind(atom)


@kernel
def note_of(e: Engine, ref: int) -> NogoodNote:
    return e.clauses.notes[e.clauses.words[ref + NOTE]]


@outlined
def _relocate(e: Engine, watchers: WatchList) -> None:
    store = e.clauses
    capacity = max(FIRST_LIST_CAPACITY, 2 * watchers.capacity)
    while store.watch_top + capacity > store.watch_capacity:
        call(e.grow, WATCHES)
    for i in range(watchers.size):
        old, new = store.watches[watchers.start + i], store.watches[store.watch_top + i]
        new.atom, new.blocker, new.ref = old.atom, old.blocker, old.ref
    watchers.start, watchers.capacity = store.watch_top, capacity
    store.watch_top += capacity


@inlined
def _watch(e: Engine, atom: int, blocker: int, ref: int) -> None:
    watchers = e.clauses.lists[list_of(e, atom)]
    if watchers.size == watchers.capacity:
        _relocate(e, watchers)
    watch = e.clauses.watches[watchers.start + watchers.size]
    watch.atom, watch.blocker, watch.ref = atom, blocker, ref
    watchers.size += 1
    e.domains[atom_variable(atom)].watched_kinds |= bit(atom_kind(atom))


@kernel
def attach(e: Engine, ref: int) -> None:
    words = e.clauses.words
    first, second = words[ref + HEADER], words[ref + HEADER + 1]
    tagged = ~ref if words[ref + SIZE] == 2 else ref
    _watch(e, first, second, tagged)
    _watch(e, second, first, tagged)


@outlined
def store_nogood(e: Engine, atoms: Ints, size: int, glue: int, constraint: int) -> int:
    """Store two or more distinct atoms, watch the first two, and return the nogood's reference.

    None may be decided at the root, and those on two-valued variables must be `canonical`.
    """
    store = e.clauses
    while store.top + HEADER + size > store.capacity:
        call(e.grow, NOGOOD_WORDS)
    if store.count == store.note_capacity:
        call(e.grow, NOGOOD_NOTES)
    ref, note = store.top, store.notes[store.count]
    note.ref, note.glue, note.constraint = ref, glue, constraint
    note.activity, note.used, note.doomed = 0.0, 0, False
    store.words[ref + SIZE], store.words[ref + NOTE], store.words[ref + CURSOR] = size, store.count, 2
    for i in range(size):
        store.words[ref + HEADER + i] = atoms[i]
    store.top += HEADER + size
    store.count += 1
    attach(e, ref)
    return ref


@kernel
def _unwatch_from(e: Engine, atom: int, first_ref: int) -> None:
    watchers = e.clauses.lists[list_of(e, atom)]
    kept = watchers.start
    e.work += 2 + watchers.size
    for position in range(watchers.start, watchers.start + watchers.size):
        old, new = e.clauses.watches[position], e.clauses.watches[kept]
        new.atom, new.blocker, new.ref = old.atom, old.blocker, old.ref
        kept += max(old.ref, ~old.ref) < first_ref
    watchers.size = kept - watchers.start


@kernel
def keep_first_nogoods(e: Engine, count: int) -> None:
    """Delete all the nogoods that were stored after so many. None of them may be the cause of an event."""
    store = e.clauses
    if store.count > count:
        store.top = store.notes[count].ref
        for i in range(count, store.count):
            _unwatch_from(e, store.words[store.notes[i].ref + HEADER], store.top)
            _unwatch_from(e, store.words[store.notes[i].ref + HEADER + 1], store.top)
        store.count = count


@kernel
def canonical(e: Engine, atom: int, low: int, high: int) -> int:
    """Write an atom that tells the two values of a two-valued variable apart as x ≤ low or x ≥ high."""
    x = atom_variable(atom)
    if e.domains[x].form != TWO_VALUED:
        return atom
    return make_atom(x, GE, high) if holds_for(atom_kind(atom), atom_value(atom), high) else make_atom(x, LE, low)


@inlined
def _replacement(e: Engine, header: Ints) -> int:
    """The position of an unwatched atom that is not true, or 0."""
    atoms, size, cursor = tail(header, HEADER), header[SIZE], header[CURSOR]
    for i in range(cursor, size):
        if not is_true(e, atoms[i]):
            e.work += i - cursor
            return i
    for i in range(2, cursor):
        if not is_true(e, atoms[i]):
            e.work += size - cursor + i
            return i
    e.work += size
    return 0


@outlined
def _visit(e: Engine, index: int, shared: bool) -> bool:
    """Visit a list whose atoms have become true; in a `shared` one, some may not have."""
    store = e.clauses
    watchers = store.lists[index]
    kept, end, consistent = watchers.start, watchers.start + watchers.size, True
    e.work += (2 + min(store.top >> LARGE_STORE_BITS, 4)) * watchers.size
    for position in range(watchers.start, end):
        watch = store.watches[position]
        atom, blocker, ref = watch.atom, watch.blocker, watch.ref
        if consistent and not is_false(e, blocker) and (not shared or is_true(e, atom)):
            if ref < 0:
                consistent = make_true(e, negate(blocker), ~ref)
            else:
                e.work += 4
                header = tail(store.words, ref)
                blocker = header[HEADER] ^ header[HEADER + 1] ^ atom
                if not is_false(e, blocker):
                    found = _replacement(e, header)
                    if found:
                        fired, atom = atom, header[HEADER + found]
                        header[HEADER], header[HEADER + 1], header[HEADER + found] = blocker, atom, fired
                        header[CURSOR] = found
                        if not shared or list_of(e, atom) != index:
                            _watch(e, atom, blocker, ref)
                            continue
                    else:
                        consistent = make_true(e, negate(blocker), ref)
        watch = store.watches[kept]
        watch.atom, watch.blocker, watch.ref = atom, blocker, ref
        kept += 1
    watchers.size = kept - watchers.start
    return consistent


@kernel
def _visit_values(e: Engine, domain: Domain, kind: int, low: int, high: int) -> bool:
    if low > high or not domain.watched_kinds & bit(kind):
        return True
    first, last = bucket_of(domain, low), bucket_of(domain, high)
    e.work += (last - first) >> 1
    for bucket in range(first, last + 1):
        if e.clauses.lists[4 * bucket + kind].size and not _visit(e, 4 * bucket + kind, domain.bucket_shift > 0):
            return False
    return True


@kernel
def _visit_event(e: Engine, time: int) -> bool:
    event = e.trail.events[time]
    domain = e.domains[event.variable]
    if not domain.watched_kinds:
        return True
    kind, value, low, high, fixes = event.kind, event.value, event.old_low, event.old_high, event.fixes
    if domain.form == TWO_VALUED:
        return _visit_values(e, domain, GE if value == high else LE, value, value)
    if kind == NE:
        return _visit_values(e, domain, NE, value, value)
    if fixes and not _visit_values(e, domain, EQ, value, value):
        return False
    if kind != LE and not (
        _visit_values(e, domain, GE, low + 1, value) and _visit_values(e, domain, NE, low, value - 1)
    ):
        return False
    return kind == GE or (
        _visit_values(e, domain, LE, value, high - 1) and _visit_values(e, domain, NE, value + 1, high)
    )


@kernel
def propagate_clauses(e: Engine) -> bool:
    store = e.clauses
    if not store.count:
        store.head = e.trail.top
    e.cause = NOGOOD
    while store.head < e.trail.top:
        store.head += 1
        if not _visit_event(e, store.head - 1):
            return False
    return True
