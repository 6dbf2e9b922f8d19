"""Finding the symmetries of a problem, and keeping only the least of the solutions that they exchange."""
