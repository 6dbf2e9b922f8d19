"""The normal form of an instance, as data. Flattening writes it, presolve shrinks it, and every search reads it."""
