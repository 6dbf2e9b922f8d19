"""An instance as a landscape for local search. Only some kinds of constraint have one."""
