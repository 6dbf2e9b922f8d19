"""One rule a file. Each is a function under `@rule`, and is found by being here."""
