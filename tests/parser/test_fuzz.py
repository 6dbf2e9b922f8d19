"""Mutated instances are read into records that the checker can use, or refused cleanly."""

import os
import random
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

from xcsp_parser import parse_instance
from xcsp_parser.errors import UnsupportedError, XcspError
from xcsp_solver.check import check_solution

ROOT = Path(__file__).parents[2]
PATHS = sorted([*ROOT.glob("instances/*.xml"), *ROOT.glob("tests/cases/*/*.xml")])
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "30"))  # for each file
TOKEN = re.compile(r"</?\w+|\w+|\s+|.")
ELEMENT = re.compile(r"<(\w+)[^<>]*>[^<>]*</\1>")
ODD_WORDS = [
    *("", " ", "*", "-", "..", ",", "(", ")", "()", "{", "}", "{}", "[", "]", "[]", "[][]", "%", "%0", "%9", "%..."),
    *("0", "-1", "0x0", "2x3", "1..2", "9" * 18, "9" * 30, "²", "٣", "≠", "∁", "c7", "set()", "add(1,2)", "&", "\x00"),
]


def mutate(text, generator):
    if generator.random() < 0.25:
        old, other = generator.choices([match[0] for match in ELEMENT.finditer(text)] or [""], k=2)
        return text.replace(old, generator.choice(["", old * 2, other, re.sub(">.*<", "><", old)]), 1)
    tokens = TOKEN.findall(text)
    # Most damage to tags only makes malformed XML, so aim at the text between them and at attribute values.
    inner = [match.start() for match in re.finditer(r'[^<>\s](?=[^<>]*</)|(?<==")', text)]
    start = generator.choice(inner) if inner and generator.random() < 0.9 else generator.randrange(len(text))
    end = TOKEN.match(text, start).end() if generator.random() < 0.7 else start
    return text[:start] + generator.choice(generator.choice([tokens, ODD_WORDS])) + text[end:]


def check_each_constraint(instance, generator):
    domains = [instance.domains[position].intervals for position in instance.domain_of]
    values = [generator.choice(generator.choice(intervals)) if intervals else 0 for intervals in domains]
    for constraints in [(), *zip(instance.constraints)]:
        part = type(instance)(
            instance.declarations, instance.domains, instance.domain_of, constraints, instance.objective
        )
        with suppress(UnsupportedError):
            assert check_solution(part, values).message


def test_mutants_give_instances_or_clean_errors():
    outcomes = Counter()
    for path in PATHS:
        generator = random.Random(path.name)
        for _ in range(ROUNDS):
            text = path.read_text(encoding="utf-8")
            for _ in range(generator.choice([1, 1, 2, 3])):
                text = mutate(text, generator)
            try:
                instance = parse_instance(text)
            except XcspError as error:
                assert str(error).isprintable() and error.line > 0, text
                outcomes["refused"] += 1
            else:
                check_each_constraint(instance, generator)
                outcomes["read"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > outcomes.total() / 20
