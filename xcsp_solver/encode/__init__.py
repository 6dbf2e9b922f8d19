"""Problem to Network: for each kind of constraint, the propagators or clauses that suit MAC, or learning."""
