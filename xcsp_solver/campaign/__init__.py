"""Many solves, their results and their reports."""
