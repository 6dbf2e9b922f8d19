"""One file per family of constraints: how each form becomes propagators and clauses."""
