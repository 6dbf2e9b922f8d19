"""Helpers for error messages, which are one line whatever the file holds."""

from xcsp_parser.errors import InputError, XcspError

_QUOTE_LENGTH = 60  # enough to find the text in the file


def one_line(text: str, length: int = _QUOTE_LENGTH) -> str:
    """Shorten foreign text, and take out what a terminal or a harness would act on."""
    text = text.strip()
    words = " ".join(text[:length].split())
    shown = "".join(character if character.isprintable() else "?" for character in words)
    return shown + ("..." if len(text) > length else "")


def quote(text: str) -> str:
    return f"'{one_line(text)}'"


def at_line(error: XcspError, line: int) -> XcspError:
    """The same error with a line, unless it has a more precise one already."""
    return error if error.line else type(error)(error.cause, line)


def require(holds: object, cause: str) -> None:
    if not holds:
        raise InputError(cause)
