"""The output of any solver that follows the competition's protocol."""

import re
from dataclasses import dataclass

_COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_LINE_END = re.compile(r"\r\n?|\n")
_COST = r"[+-]?[0-9]{1,1000}"
_O_VALUE = re.compile(rf"({_COST})(?:\s|$)")
_COST_ATTRIBUTE = re.compile(r"""\bcost\s*=\s*["']\s*([^"'\s]*)""")
_OPENING, _CLOSING = "<instantiation", "</instantiation>"


@dataclass(frozen=True)
class Assignment:
    """The words of an <instantiation>, with their compact forms as written."""

    variables: tuple[str, ...]
    values: tuple[str, ...]


@dataclass(frozen=True)
class Answer:
    status: str | None  # the last `s` line without its letter, such as "OPTIMUM FOUND"
    objective_values: tuple[int, ...]  # of the `o` lines, in order
    diagnostics: tuple[str, ...]  # the `d` lines without their letter
    instantiation: Assignment | None  # the last complete one
    cost: int | None  # its `cost` attribute
    cut_short: bool = False  # an unfinished instantiation follows it


def read_answer(text: str) -> Answer:
    """Lines outside the protocol are ignored, except for an instantiation written without `v`."""
    lines: dict[str, list[str]] = {letter: [] for letter in "sodvc"}
    in_bare_instantiation = False
    for line in _LINE_END.split(_COLOUR.sub("", text).lstrip("\ufeff")):
        line = line.strip()
        letter, rest = (line[:1], line[1:].lstrip()) if not line[1:2].strip() else ("", line)
        if in_bare_instantiation or (letter not in lines and _OPENING in line):
            lines["v"].append(line)
            in_bare_instantiation = _CLOSING not in line
        else:
            lines.get(letter, lines["v"]).append(rest if letter in lines else line)
    attempts = " ".join(lines["v"]).split(_OPENING)[1:]
    complete = [attempt.partition(_CLOSING)[0] for attempt in attempts if _CLOSING in attempt]
    return Answer(
        status=" ".join(lines["s"][-1].split()) if lines["s"] else None,
        objective_values=tuple(int(match[1]) for match in map(_O_VALUE.match, lines["o"]) if match),
        diagnostics=tuple(lines["d"]),
        instantiation=_assignment(complete[-1]) if complete else None,
        cost=_claimed_cost(complete[-1]) if complete else None,
        cut_short=bool(attempts) and _CLOSING not in attempts[-1],
    )


def _assignment(body: str) -> Assignment:
    variables, values = (body.partition(f"<{tag}>")[2].partition(f"</{tag}>")[0] for tag in ("list", "values"))
    return Assignment(tuple(variables.split()), tuple(values.split()))


def _claimed_cost(body: str) -> int | None:
    match = _COST_ATTRIBUTE.search(body.partition(">")[0])
    return int(match[1]) if match and re.fullmatch(_COST, match[1]) else None
