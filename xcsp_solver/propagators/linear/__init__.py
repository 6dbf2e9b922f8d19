"""Linear constraints. But for `large.py`, flattening sees to it that no sum of their terms can pass 62 bits."""
