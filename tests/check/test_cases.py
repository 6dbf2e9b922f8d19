"""The reader and the checker together give the known count or optimum of every stored case."""

import csv
from pathlib import Path

import pytest

from tests.support.brute_force import solutions
from xcsp_parser import read_instance

CASES = [
    pytest.param(table.parent / row["file"], row["expected"], id=row["file"])
    for table in sorted((Path(__file__).parents[1] / "cases").glob("*/expected.tsv"))
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
]


@pytest.mark.parametrize(("path", "expected"), CASES)
def test_brute_force_gives_the_known_answer(path, expected):
    instance = read_instance(path)
    costs = [cost for _, cost in solutions(instance)]
    if instance.objective is None:
        assert len(costs) == int(expected)
    else:
        best = max if instance.objective.maximize else min
        assert str(best(costs, default="UNSAT")) == expected
