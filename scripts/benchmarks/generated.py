"""Seeded instances for the benchmarks, as lines of XCSP3."""

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random

Lines = Iterator[str]


def write(path: Path, lines: Lines) -> Path:
    with path.open("w") as file:
        file.writelines(f"{line}\n" for line in lines)
    return path


def _instance(count: int, domain: str, constraints: Iterable[str], minimised: str = "") -> Lines:
    yield f'<instance format="XCSP3" type="{"COP" if minimised else "CSP"}">'
    yield f'<variables><array id="x" size="[{count}]"> {domain} </array></variables><constraints>'
    yield from constraints
    yield "</constraints>"
    if minimised:
        yield f"<objectives><minimize> {minimised} </minimize></objectives>"
    yield "</instance>"


def _cells(indexes: Iterable[int]) -> str:
    return " ".join(f"x[{i}]" for i in indexes)


def _table(scope: str, rows: Iterable[tuple[int, ...]]) -> str:
    tuples = "".join(f"({','.join(map(str, row))})" for row in rows)
    return f"<extension><list> {scope} </list><supports> {tuples} </supports></extension>"


def _group(template: str, arguments: Iterable[str]) -> Lines:
    yield f"<group>{template}"
    yield from (f"<args> {member} </args>" for member in arguments)
    yield "</group>"


def random_tables(count: int, values: int, arity: int, constraints: int, density: float) -> Lines:
    random, rows = Random(0), list(itertools.product(range(values), repeat=arity))
    scopes = random.sample(list(itertools.combinations(range(count), arity)), constraints)
    tables = (_table(_cells(scope), (row for row in rows if random.random() < density)) for scope in scopes)
    return _instance(count, f"0..{values - 1}", tables)


def pandiagonal_square(n: int) -> Lines:
    """A magic square whose broken diagonals add up too. There is none of order 6."""
    lines = [[i * n + (start + slope * i) % n for i in range(n)] for start in range(n) for slope in (-1, 0, 1)]
    lines += [list(range(row * n, row * n + n)) for row in range(n)]
    condition = f"<condition> (eq,{n * (n * n + 1) // 2}) </condition>"
    sums = [f"<sum><list> {_cells(line)} </list>{condition}</sum>" for line in lines]
    return _instance(n * n, f"1..{n * n}", ["<allDifferent> x[] </allDifferent>", *sums])


def one_group(scale: int) -> Lines:
    n = 20_000 * scale
    edges = (_cells((i, (i + step) % n)) for step in Random(0).sample(range(1, n // 2), 5) for i in range(n))
    return _instance(n, "0..11", _group("<intension> ne(%0,%1) </intension>", edges))


def many_elements(scale: int) -> Lines:
    random, n = Random(0), 10_000 * scale
    templates = ("le({},add({},{},{}))", "or(ge({},{}),le({},{}))", "ne(dist({},{}),add({},{}))")
    operands = ((*_cells(random.sample(range(n), 3)).split(), random.randint(1, 9)) for _ in range(2 * n))
    return _instance(n, "0..9", (f"<intension> {random.choice(templates).format(*o)} </intension>" for o in operands))


def one_table(scale: int) -> Lines:
    codes = [0, *sorted(Random(0).sample(range(1, 20**6), 200_000 * scale))]
    rows = (tuple(code // 20**place % 20 for place in range(5, -1, -1)) for code in codes)
    scopes = (_cells(range(3 * i, 3 * i + 6)) for i in range(20))
    return _instance(63, "0..19", _group(_table("%...", rows), scopes))


def wide_domains(scale: int) -> Lines:
    random, n = Random(0), 1000 * scale
    chain = (f"x[{i}] {random.randint(1, 50_000)} x[{i + 1}]" for i in range(n - 1))
    return _instance(n, "0..1000000000", _group("<intension> le(add(%0,%1),%2) </intension>", chain), f"x[{n - 1}]")
