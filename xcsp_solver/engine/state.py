"""The memory of the engine. The other modules of this package hold the kernels that work on it."""

from xcsp_solver.jit import Bytes, Embedded, Int8, Int32, Ints, Ints32, Records, Struct

# The forms of a domain. A wide one has no bitset, so a removal between its bounds does nothing.
TWO_VALUED, BITSET, WIDE = 0, 1, 2

# What wakes a propagator. Fixing a variable need not move both of its bounds.
NEVER, ON_MIN, ON_MAX, ON_FIX, ON_HOLE = 0, 1, 2, 4, 8
ON_BOUNDS = ON_MIN | ON_MAX
ON_ANY = ON_BOUNDS | ON_HOLE

# The cause of an event is a propagator's number, or one of these.
DECISION = -1
REFUTATION = -2  # the negation of a decision that failed
DOMAIN = -3  # follows from earlier events on the same variable
NOGOOD = -4  # the payload is its reference in the clause store

# A payload of 0 or more is the propagator's own note for a lazy reason. One below NO_PAYLOAD names a stored reason.
NO_PAYLOAD = -1

# The buffers that grow.
EVENTS, SAVES, LEVELS, REASONS, SHORTCUTS, NOGOOD_WORDS, NOGOOD_NOTES, WATCHES = range(8)


class Domain(Struct):
    """One cache line per variable. Bits beyond the bounds are left as they were."""

    low: int
    high: int
    size: int
    bit_offset: int  # value v is bit `v + bit_offset` of `Engine.bits`
    bucket_offset: int  # atoms on v are watched in bucket `(v >> bucket_shift) + bucket_offset`
    last_event: Int32
    # Subscriptions lie in three runs: to any change, to a bound, and to being fixed.
    any_start: Int32
    bounds_start: Int32
    fix_start: Int32
    subscriptions_end: Int32
    form: Int8
    pending: Int8  # changes that the queue has not seen yet
    bucket_shift: Int8
    watched_kinds: Int8  # one bit per kind of atom


class TrailEntry(Struct):
    """An event: one step on one domain. `kind` and `value` say what it did; `posted` is the kind that was asked for."""

    value: int
    payload: int
    old_low: int
    old_high: int
    old_size: int
    variable: Int32
    cause: Int32
    previous: Int32  # the event before this one on the same variable
    previous_bound: Int32  # the same, but past the removals of single values
    level: Int32
    kind: Int8
    posted: Int8
    fixes: bool


class Shortcut(Struct):
    """A jump from an event to an earlier one of its variable, along `previous_bound`."""

    target: Int32
    depth: Int32  # the number of events before it in that chain


class Save(Struct):
    """A word of reversible memory: its address, and the value to restore."""

    location: int
    value: int


class Level(Struct):
    """The heights of the stacks when a level was opened."""

    events: int
    saves: int
    fixed: int
    entailed: int
    reasons: int


class Trail(Struct):
    """Events of the root level are dropped at its fixpoints: a fact without an event holds for good."""

    level: int
    levels: Records[Level]  # levels[k] opened level k + 1
    level_capacity: int
    events: Records[TrailEntry]
    top: int
    given: int  # explanations leave out the events before this time, as if they were the root's; 0 but in LNS
    capacity: int
    saves: Records[Save]
    save_top: int
    save_capacity: int
    fixed: Ints32  # the fixed variables, in the order of their fixing, those of the root included
    fixed_count: int
    removal_time: Ints32  # per bit, 1 + the event that cleared it, or 0 at the root; kept only when learning
    reasons: Ints
    reason_top: int
    reason_capacity: int
    shortcuts: Records[Shortcut]  # of the first events, up to `shortcut_top`
    shortcut_top: int
    shortcut_capacity: int


class Subscription(Struct):
    propagator: Int32
    tag: Int32  # position << 5 | notifies << 4 | the changes that wake it


class PropagatorRecord(Struct):
    """A posted propagator: the addresses of its data and of its entries."""

    data: int
    filtering: int
    notification: int
    explanation: int
    inequality: int
    constraint: Int32
    kind: Int32
    cost: Int32
    scope_start: Int32
    scope_end: Int32
    priority: Int8
    idempotent: bool
    reads_holes: bool


class PriorityQueue(Struct):
    """The ring of the waiting propagators of one priority."""

    head: int
    tail: int


class Tally(Struct):
    """Statistics for one kind of propagator."""

    calls: int
    failures: int
    work: int


class Queue(Struct):
    changed: Ints32  # the variables with pending changes
    changed_count: int
    subscriptions: Records[Subscription]
    records: Records[PropagatorRecord]
    scopes: Ints32
    status: Bytes
    priorities: Records[PriorityQueue]
    rings: Ints32
    ring_size: int
    busy_priorities: int  # one bit per priority queue that is not empty
    entailed: Ints32
    entailed_count: int
    tallies: Records[Tally]  # per kind of propagator


class Watch(Struct):
    atom: int
    blocker: int  # another atom of the nogood: while it is false, the nogood need not be read
    ref: int  # complemented for a nogood of two atoms, which is never read


class WatchList(Struct):
    start: Int32
    size: Int32
    capacity: Int32


class NogoodNote(Struct):
    """What is known of a stored nogood besides its atoms."""

    ref: int
    activity: float
    constraint: Int32  # NONE unless the instance states it
    glue: Int32  # the number of levels that it spanned (LBD); 0 for one that is kept for good
    used: Int32  # the reductions that it will still survive for having served in a conflict
    doomed: bool


class ClauseStore(Struct):
    """Holds each clause as a nogood: the negations of its atoms, which cannot all be true."""

    words: Ints  # each nogood's header, then its atoms, of which the first two are watched
    top: int
    capacity: int
    notes: Records[NogoodNote]
    count: int
    note_capacity: int
    lists: Records[WatchList]  # four per bucket, one for each kind of atom
    list_count: int
    watches: Records[Watch]
    watch_top: int
    watch_capacity: int
    head: int  # the first event whose watches have not been visited


class Inference(Struct):
    """What a cause inferred: the atom `variable kind value`, or a failure if the variable is NONE."""

    variable: int
    kind: int
    value: int
    payload: int
    cause: int
    time: int  # the events before this one had happened


class CreepWatch(Struct):
    """When a propagation has gone on for long enough to look for bounds that creep."""

    propagations: int  # tells one from the next
    since: int  # the height of the trail at the last fixpoint
    due: int  # and at the next look
    patience: int  # the events before the first look
    dropped: int  # the events that the root has let go since its last fixpoint
    successes: int  # the looks that pruned or failed
    look: int  # the address of the entry that looks, or 0
    data: int


class Engine(Struct):
    domains: Records[Domain]
    bits: Ints
    variable_count: int
    cause: int  # of the events being made
    learning: bool  # explanations will be asked for
    work: int  # a deterministic clock, in steps of a few nanoseconds
    work_limit: int  # propagation pauses past it
    grow: int  # the address of the callback that doubles a buffer
    random_state: int
    trail: Embedded[Trail]
    queue: Embedded[Queue]
    clauses: Embedded[ClauseStore]
    creep: Embedded[CreepWatch]
    failure: Embedded[Inference]  # what could not be done, after a conflict
