"""Random constraints. A new kind is one function marked `@kind`, which gives its XCSP3 and its meaning."""

from tests.differential.families import comparisons, connections, counting, packing, predicates, sums, tables
from tests.differential.families.registry import KINDS, RARE_KINDS

__all__ = ["KINDS", "RARE_KINDS", "comparisons", "connections", "counting", "packing", "predicates", "sums", "tables"]
