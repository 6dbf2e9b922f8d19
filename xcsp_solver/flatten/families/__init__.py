"""One file per family of constraints: what each form becomes in the problem."""
