"""Variable and value orderings."""
