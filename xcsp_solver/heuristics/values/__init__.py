"""Value orderings. `registry` names them."""
