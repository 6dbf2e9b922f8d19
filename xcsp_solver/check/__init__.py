"""Says whether a solution satisfies an instance. Shares no logic with the solver."""
