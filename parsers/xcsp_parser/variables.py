"""The <variables> section."""

import math
import re
from collections.abc import Iterable

import numpy as np

from xcsp_parser.errors import InputError, UnsupportedError
from xcsp_parser.instance import HOLE, Declaration, Domain
from xcsp_parser.limits import MAX_DIMENSIONS, MAX_VARIABLES
from xcsp_parser.messages import quote, require
from xcsp_parser.nodes import Node, unsupported_element
from xcsp_parser.references import Cells, locate
from xcsp_parser.terms import Interval
from xcsp_parser.tokens import IDENTIFIER, merge_intervals, parse_integer, parse_intervals
from xcsp_parser.vocabulary import Vocabulary

_SIZE = re.compile(r"(?:\s*\[[^\[\]]*\])+")


class Variables:
    """Collects declarations, and enters their names and symbols in the vocabulary."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.declarations: list[Declaration] = []
        self.domains: list[Domain] = []
        self._vocabulary = vocabulary
        self._positions: dict[tuple[tuple[Interval, ...], bool], int] = {}
        self._positions_by_text: dict[tuple[str, bool], int] = {}
        self._named: dict[str, Cells] = {}  # what `as` can name: each cell's position in `domains`, or HOLE
        self._domain_of: list[Cells] = [np.empty(0, np.int64)]
        self._cell_count = 0

    def domain_of(self) -> Cells:
        return np.concatenate(self._domain_of)

    def declare(self, node: Node) -> None:
        if node.tag not in ("var", "array"):
            raise unsupported_element(node.tag, node.line, "variables")
        name = node.attribute("id")
        require(name, f"<{node.tag}> has no id")
        if not IDENTIFIER.fullmatch(name):
            raise InputError(f"malformed id {quote(name)}")
        shape = _shape(node.attribute("size")) if node.tag == "array" else ()
        self._cell_count += math.prod(shape)
        if self._cell_count > MAX_VARIABLES:
            raise UnsupportedError(f"the instance has more than {MAX_VARIABLES} variables")
        positions = self._cell_domains(node, name, shape)
        node.refuse_unread()
        self._name(name, positions)
        cells = self._vocabulary.arrays[name] = self._number(positions)
        self.declarations.append(Declaration(name, cells, node.line))

    def settle_symbols(self) -> bool:
        """After the last declaration. True if the symbols have changed their values."""
        new = self._vocabulary.symbols.settle()
        for position, domain in enumerate(self.domains if new else ()):
            if domain.symbolic:
                values = (new[old] for low, high in domain.intervals for old in range(low, high + 1))
                self.domains[position] = Domain(_as_intervals(values), True)
        return bool(new)

    def _name(self, name: str, positions: Cells) -> None:
        if name in self._named:
            raise InputError(f"duplicate id {quote(name)}")
        self._named[name] = positions

    def _number(self, positions: Cells) -> Cells:
        real = positions != HOLE
        domains = positions[real]
        cells = np.full(positions.shape, HOLE, np.int64)
        cells[real] = np.arange(self._vocabulary.variable_count, self._vocabulary.variable_count + len(domains))
        self._vocabulary.variable_count += len(domains)
        self._vocabulary.has_holes |= len(domains) < cells.size
        self._domain_of.append(domains)
        return cells

    def _cell_domains(self, node: Node, name: str, shape: tuple[int, ...]) -> Cells:
        kind = node.attribute("type", "integer")
        if kind not in ("integer", "symbolic"):
            raise UnsupportedError(f"variables of type {quote(kind)} are not supported")
        symbolic = kind == "symbolic"
        parts = node.all("domain") if shape else []
        if not parts:
            return np.full(shape, self._domain(node, symbolic, shape), np.int64)
        positions = np.full(shape, HOLE, np.int64)
        for part in sorted(parts, key=lambda part: part.attribute("for") == "others"):
            position = self._domain(part, symbolic, ())
            if "id" in part.attributes:
                self._name(part.attribute("id"), np.array(position))
            _assign(positions, name, part, position)
        return positions

    def _domain(self, node: Node, symbolic: bool, shape: tuple[int, ...]) -> int | Cells:
        alias = node.attribute("as")
        if alias:
            require(not node.text.strip(), f"<{node.tag}> has both a domain and the attribute as")
            return self._copied_domain(alias, shape)
        key = (node.text, symbolic)
        if key not in self._positions_by_text:
            intervals = node.parse(_symbols if symbolic else _integers)
            position = self._positions.setdefault((intervals, symbolic), len(self.domains))
            if position == len(self.domains):
                self.domains.append(Domain(intervals, symbolic))
            self._positions_by_text[key] = position
        return self._positions_by_text[key]

    def _copied_domain(self, alias: str, shape: tuple[int, ...]) -> int | Cells:
        require(alias in self._named, f"as names {quote(alias)}, which is not declared before it")
        positions = self._named[alias]
        if positions.shape == shape:
            return positions
        real = positions[positions != HOLE]
        require(real.min() == real.max(), f"as names {quote(alias)}, which has several domains")
        return int(real[0])


def _assign(positions: Cells, name: str, part: Node, position: int | Cells) -> None:
    references = part.attribute("for").split()
    if not references:
        raise InputError("<domain> has no attribute for", part.line)
    for reference in references:
        if reference == "others":
            positions[positions == HOLE] = position
            continue
        _, index = locate(reference, {name: positions})
        taken = positions[index]
        if (taken.max() if taken.ndim else taken) != HOLE:
            raise InputError(f"{quote(reference)} is given a second domain", part.line)
        positions[index] = position


def _shape(size: str) -> tuple[int, ...]:
    require(_SIZE.fullmatch(size), f"malformed array size {quote(size)}")
    shape = tuple(parse_integer(length.strip()) for length in re.findall(r"\[(.*?)\]", size, re.DOTALL))
    require(min(shape) > 0, f"the array size {quote(size)} is not positive")
    if len(shape) > MAX_DIMENSIONS:
        raise UnsupportedError(f"an array has more than {MAX_DIMENSIONS} dimensions")
    return shape


def _integers(_: Vocabulary, text: str) -> tuple[Interval, ...]:
    return parse_intervals(text)


def _symbols(vocabulary: Vocabulary, text: str) -> tuple[Interval, ...]:
    return _as_intervals(map(vocabulary.symbols.declare, text.split()))


def _as_intervals(values: Iterable[int]) -> tuple[Interval, ...]:
    return merge_intervals(Interval(value, value) for value in values)
