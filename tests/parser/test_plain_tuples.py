import re

from hypothesis import given, settings
from hypothesis import strategies as st

from xcsp_parser.constraints import STAR
from xcsp_parser.plain_tuples import plain_rows

cells = st.one_of(st.integers(-12, 12), st.integers(1 - 10**17, 10**18 - 1), st.just("*"))
tables = st.lists(st.tuples(cells, cells, cells), min_size=1, max_size=5)
gaps = st.sampled_from(["", "", " ", "\n\t"])


def written(rows, gap):
    return f" {gap.join('(' + ','.join(map(str, row)) + ')' for row in rows)} "


def read_cell_by_cell(text):
    cell = r"(-?[0-9]+|\*)"
    if not re.fullmatch(rf"(\s*\({cell},{cell},{cell}\))+\s*", text):
        return None
    return [STAR if word == "*" else int(word) for word in re.findall(cell, text)]


@given(tables, gaps)
def test_plain_tuples_are_read(rows, gap):
    assert plain_rows(written(rows, gap), 3).tolist() == [[STAR if c == "*" else c for c in row] for row in rows]


@settings(max_examples=10 * settings().max_examples)
@given(tables, gaps, st.integers(0, 10**6), st.integers(0, 2), st.text("(),-*07 +.xé", max_size=2))
def test_a_damaged_table_is_read_right_or_left(rows, gap, place, removed, inserted):
    text = written(rows, gap)
    place %= len(text)
    text = text[:place] + inserted + text[place + removed :]
    found = plain_rows(text, 3)
    assert found is None or found.ravel().tolist() == read_cell_by_cell(text)
