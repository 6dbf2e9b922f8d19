"""Search along a tree decomposition."""
