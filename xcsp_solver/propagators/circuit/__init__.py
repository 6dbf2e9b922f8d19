"""Successor variables that form one cycle, beside nodes that loop on themselves."""
