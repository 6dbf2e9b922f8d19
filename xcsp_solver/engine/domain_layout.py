"""Lays the domains of a network out in the engine's memory."""

import numpy as np

from xcsp_solver.engine.state import BITSET, ON_ANY, ON_FIX, TWO_VALUED, WIDE, Domain, Engine, WatchList
from xcsp_solver.jit import Ints, Records
from xcsp_solver.problem.domain_table import DomainTable
from xcsp_solver.problem.value_set import ValueSet
from xcsp_solver.problem.vectors import NONE, distinct_rows, sorted_set, spans

MAX_BUCKETS = 128  # per variable: more would slow the scan when a bound jumps, fewer would crowd the watch lists
SPARSE_SPAN = 4096  # a few values over a greater span get only a few buckets, which saves much memory


def _bitset(domain: ValueSet) -> Ints:
    present = np.zeros(-(-domain.span // 64) * 64, np.bool_)
    present[domain.values - domain.low] = True
    return np.packbits(present, bitorder="little").view(np.int64)


def _bucket_shift(domain: ValueSet) -> int:
    is_sparse = domain.span > SPARSE_SPAN
    most = 2 if domain.size <= 2 else min(2 * domain.size, MAX_BUCKETS) if is_sparse else MAX_BUCKETS
    shift = 0
    while (domain.high >> shift) - (domain.low >> shift) >= most:
        shift += 1
    return shift


def lay_out_domains(e: Engine, domains: DomainTable, wide: np.ndarray) -> None:
    firsts, classes = distinct_rows(domains.classes[:, None])
    distinct = [domains[x] for x in firsts.tolist()]
    facts = np.array([(d.low, d.high, d.size, _bucket_shift(d)) for d in distinct], np.int64).reshape(-1, 4)
    low, high, size, shift = facts[classes].T
    size = np.where(wide, high - low + 1, size)
    words = np.where(wide, 0, (high - low + 64) // 64)
    first_words = np.cumsum(words) - words
    buckets = (high >> shift) - (low >> shift) + 1

    with_bits = set(sorted_set(classes[~wide]).tolist())
    patterns = [_bitset(d) if k in with_bits else np.zeros(0, np.int64) for k, d in enumerate(distinct)]
    pattern_starts = np.cumsum([0, *map(len, patterns)])
    sources = spans(pattern_starts[classes], words)
    padding = np.zeros(1, np.int64)  # `window` reads one word ahead
    e.bits = np.concatenate([np.concatenate([*patterns, padding])[sources], padding])

    e.variable_count = len(domains)
    e.domains = Records(Domain, len(domains))
    e.domains.fill(low=low, high=high, size=size, last_event=NONE, pending=np.where(size == 1, ON_ANY | ON_FIX, ON_ANY))
    e.domains.fill(form=np.select([wide, size == 2], [WIDE, TWO_VALUED], BITSET), bit_offset=64 * first_words - low)
    e.domains.fill(bucket_shift=shift, bucket_offset=np.cumsum(buckets) - buckets - (low >> shift))
    e.queue.changed, e.queue.changed_count = np.arange(len(domains), dtype=np.int32), len(domains)
    e.trail.fixed = np.argsort(size != 1, kind="stable").astype(np.int32)
    e.trail.fixed_count = int(np.count_nonzero(size == 1))
    e.trail.removal_time = np.zeros(64 * len(e.bits) if e.learning else 0, np.int32)
    e.clauses.list_count = 4 * int(buckets.sum())
    e.clauses.lists = Records(WatchList, e.clauses.list_count)
