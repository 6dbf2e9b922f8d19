"""One filtering algorithm a file."""
