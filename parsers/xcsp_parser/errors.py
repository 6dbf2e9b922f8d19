"""The two ways in which an input is refused."""


class XcspError(Exception):
    """A refusal, as one line that names the cause and, where known, the line of the file."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause, line)
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        return f"line {self.line}: {self.cause}" if self.line else self.cause


class InputError(XcspError):
    """The input is not well-formed XCSP3."""


class UnsupportedError(XcspError):
    """The input is XCSP3, but holds something that is not handled."""
