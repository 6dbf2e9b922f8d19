"""Instance to Problem. It chooses no propagator."""
