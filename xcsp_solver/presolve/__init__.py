"""Problem to a smaller Problem, and the way back for its solutions."""
