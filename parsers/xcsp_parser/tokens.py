"""The lexical forms: integers, intervals, sets, and the splitting of lists and tuples."""

import re
from collections.abc import Iterable

from xcsp_parser.errors import InputError, UnsupportedError
from xcsp_parser.limits import MAX_INTEGER
from xcsp_parser.messages import quote
from xcsp_parser.terms import Interval

IDENTIFIER = re.compile(r"[^\W\d]\w*")
REPETITION = re.compile(r"([+-]?[0-9]+|\*)x([0-9]+)")

_INTEGER = re.compile(r"([+-]?)0*([1-9][0-9]*|0)")
_MAX_DIGITS = len(str(MAX_INTEGER))
_FLAT_TUPLE = re.compile(r"\(([^(){}]*)\)")
_DELIMITER = re.compile(r"[(){},]")
_SPACED_DOTS = re.compile(r" ?\.\. ?")


def parse_integer(token: str) -> int:
    if len(token) < _MAX_DIGITS and token.isascii() and token.isdigit():
        return int(token)
    match = _INTEGER.fullmatch(token)
    if not match:
        if token.lstrip("+-") == "infinity":
            raise UnsupportedError("infinite bounds are not supported")
        raise InputError(f"malformed integer {quote(token)}")
    if len(match[2]) > _MAX_DIGITS or int(match[2]) > MAX_INTEGER:
        raise UnsupportedError(f"the integer {quote(token)} does not fit in 62 bits")
    return int(match[1] + match[2])


def parse_interval(token: str) -> Interval:
    """`a..b`, or one integer."""
    first, dots, last = token.partition("..")
    if dots and not (first and last):
        raise InputError(f"malformed range {quote(token)}")
    low = parse_integer(first.strip())
    high = parse_integer(last.strip()) if dots else low
    if low > high:
        raise InputError(f"the range {quote(token)} ends before it starts")
    return Interval(low, high)


def parse_intervals(text: str) -> tuple[Interval, ...]:
    """Values and ranges, in any order."""
    return merge_intervals(map(parse_interval, _SPACED_DOTS.sub("..", " ".join(text.split())).split()))


def merge_intervals(intervals: Iterable[Interval]) -> tuple[Interval, ...]:
    merged: list[Interval] = []
    for interval in sorted(intervals):
        if not merged or interval.low > merged[-1].high + 1:
            merged.append(interval)
        elif interval.high > merged[-1].high:
            merged[-1] = Interval(merged[-1].low, interval.high)
    return tuple(merged)


def set_members(token: str) -> list[str]:
    """The members of `{a,b}` or `set(a,b)`."""
    opening, closing = ("{", "}") if token.startswith("{") else ("set(", ")")
    if not token.endswith(closing):
        raise InputError(f"malformed set {quote(token)}")
    inside = token[len(opening) : -1]
    return [member.strip() for member in inside.split(",")] if inside.strip() else []


def split_list(text: str) -> list[str]:
    """Split at white space, except inside an expression or a set."""
    words = text.split()
    if "(" not in text and "{" not in text:
        return words
    items: list[list[str]] = []
    depth = 0
    for word in words:
        if items and (depth > 0 or word[0] == "("):
            items[-1].append(word)
        else:
            items.append([word])
        depth += word.count("(") + word.count("{") - word.count(")") - word.count("}")
    return [" ".join(item) for item in items]


def split_tuples(text: str) -> list[list[str]]:
    """The cells of `(a,b)(c,d)`. A cell may hold an expression or a set."""
    parts = _FLAT_TUPLE.split(text)
    if "".join(parts[::2]).strip():
        return _split_nested_tuples(text)
    return [[cell.strip() for cell in inside.split(",")] for inside in parts[1::2]]


def _split_nested_tuples(text: str) -> list[list[str]]:
    rows: list[list[str]] = []
    depth = cell_start = row_end = 0
    for match in _DELIMITER.finditer(text):
        delimiter = match[0]
        if depth == 0:
            if delimiter != "(" or text[row_end : match.start()].strip():
                break
            rows.append([])
            cell_start = match.end()
        elif depth == 1 and delimiter in ",)":
            rows[-1].append(text[cell_start : match.start()].strip())
            cell_start = match.end()
        elif depth == 1 and delimiter == "}":
            break
        depth += (delimiter in "({") - (delimiter in ")}")
        if depth == 0:
            row_end = match.end()
    if text[row_end:].strip():
        raise InputError(f"malformed tuple at {quote(text[row_end:])}")
    return rows
