"""Variable orderings, one to a file. `registry` names them."""
