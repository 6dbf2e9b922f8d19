"""A file for each relation, under its name, with an `encode`. A function that has none is listed as a table."""
