"""Writing to standard output, which may be full, closed or unwilling to wait."""

import os
import select

STANDARD_OUTPUT = 1


class OutputError(Exception):
    pass


def write_output(data: bytes) -> None:
    """Unbuffered and whole. A reader that has left is no fault: that stays a `BrokenPipeError`."""
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(STANDARD_OUTPUT, rest) :]
        except BlockingIOError:
            select.select([], [STANDARD_OUTPUT], [])
        except BrokenPipeError:
            raise
        except OSError as error:
            raise OutputError(f"cannot write to standard output: {error.strerror}") from None


def write_lines(*lines: str) -> None:
    write_output("".join(f"{line}\n" for line in lines).encode(errors="replace"))
