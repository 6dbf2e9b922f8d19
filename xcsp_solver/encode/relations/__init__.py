"""One file for each kind of relation, named after it, with a function `encode(enc, relation, group)`."""
