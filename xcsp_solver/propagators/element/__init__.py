"""An index that selects an item of a list or of a matrix."""
