"""One solve: options, limits, signals and output."""
