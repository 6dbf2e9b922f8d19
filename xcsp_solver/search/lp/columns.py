"""Writing variables and atoms as linear forms over the columns of a relaxation.

A variable is one column, or is spread over its values with a 0/1 form for each. One that is a function of another
borrows that one's forms, and has no column.
"""

from collections.abc import Collection

from xcsp_solver.engine.atoms import (
    EQ,
    GE,
    LE,
    NE,
    atom_kind,
    atom_value,
    atom_variable,
    holds_for,
    make_atom,
    negate,
)
from xcsp_solver.engine.builder import ALWAYS_BITSET_SPAN
from xcsp_solver.problem.forms import Form, combine, scaled
from xcsp_solver.problem.problem import Problem
from xcsp_solver.search.lp.bound import ATOM, LOOSE, VALUE, Column
from xcsp_solver.search.lp.notes import Function, Notes

MAX_SPREAD = 200  # values
MAX_DEPTH = 50  # of functions of functions
ONE, ZERO = Form({}, 1), Form({}, 0)

Spread = dict[int, Form]


class Columns:
    def __init__(self, problem: Problem, notes: Notes, to_spread: Collection[int], loose: Collection[int]) -> None:
        self.problem, self.to_spread, self.loose = problem, to_spread, loose
        self.columns: list[Column] = []
        self.links: list[tuple[Form, bool]] = []  # each is at most 0, or with True is 0
        self.borrowed: set[int] = set()  # the ids of the functions that need no rows
        self._functions = {function.result: function for function in reversed(notes.functions)}
        self._twins: dict[int, tuple[int, int]] = {}
        for pair in notes.equivalences:
            for own, other in (pair, pair[::-1]):
                if problem.domains[atom_variable(own)].size == 2 and atom_variable(own) not in self._twins:
                    self._twins[atom_variable(own)] = own, other
                    break
        self._spreads: dict[int, Spread | None] = {}
        self._values: dict[int, Form] = {}
        self._atoms: dict[int, Form] = {}
        self._pending: set[int] = set()

    def new(self, kind: int, subject: int = 0, low: int = 0, high: int = 1) -> Form:
        self.columns.append(Column(kind, subject, low, high))
        return Form({len(self.columns) - 1: 1}, 0)

    def spread(self, x: int) -> Spread | None:
        if x not in self._spreads:
            spread = None
            if x not in self._pending and len(self._pending) < MAX_DEPTH and self.problem.domains[x].size > 1:
                self._pending.add(x)
                spread = self._borrow(x)
                self._pending.remove(x)
            if x not in self._spreads:  # else a cycle has come back to it
                self._spreads[x] = spread or self._own_spread(x)
        return self._spreads[x]

    def value(self, x: int) -> Form:
        if x not in self._values:
            spread, domain = self.spread(x), self.problem.domains[x]
            if spread:
                self._values[x] = combine([(domain.low, ONE), *((v - domain.low, f) for v, f in spread.items())])
            elif x not in self._values:
                self._values[x] = self.new(LOOSE if x in self.loose else VALUE, x, domain.low, domain.high)
        return self._values[x]

    def form(self, form: Form) -> Form:
        return combine([(form.constant, ONE), *((weight, self.value(x)) for x, weight in form.weights.items())])

    def truth(self, atom: int) -> Form:
        if atom not in self._atoms:
            x, kind, value = atom_variable(atom), atom_kind(atom), atom_value(atom)
            if kind in (LE, NE):
                form = scaled(self.truth(negate(atom)), -1, 1)
            elif (spread := self.spread(x)) is None:
                form = self._atoms.get(atom) or self._linked_atom(x, kind, value)
            elif kind == EQ:
                form = spread.get(value, ZERO)
            else:
                form = combine((1, part) for taken, part in spread.items() if taken >= value)
            self._atoms[atom] = form
        return self._atoms[atom]

    def _borrow(self, x: int) -> Spread | None:
        if x in self._twins:
            (own, other), domain = self._twins[x], self.problem.domains[x]
            low_holds, high_holds = (holds_for(atom_kind(own), atom_value(own), v) for v in (domain.low, domain.high))
            if low_holds != high_holds:
                truth = self.truth(other if high_holds else negate(other))
                return {domain.low: scaled(truth, -1, 1), domain.high: truth}
        function = self._functions.get(x)
        spread = None if function is None else self.images(function)
        if spread and x not in self._spreads and all(value in self.problem.domains[x] for value in spread):
            self.borrowed.add(id(function))
            return spread
        return None

    def images(self, function: Function) -> Spread | None:
        """The result's spread, in terms of the argument's."""
        if (spread := self.spread(function.argument)) is None:
            return None
        parts: dict[int, list[tuple[int, Form]]] = {}
        for value, image in zip(function.values.tolist(), function.images.tolist(), strict=True):
            if value in spread:
                parts.setdefault(image, []).append((1, spread[value]))
        return {image: combine(forms) for image, forms in parts.items()}

    def _own_spread(self, x: int) -> Spread | None:
        domain = self.problem.domains[x]
        if domain.size == 1:
            return {domain.low: ONE}
        if x in self.loose:
            return None
        if domain.size == 2:
            high = self.new(ATOM, make_atom(x, GE, domain.high))
            return {domain.low: scaled(high, -1, 1), domain.high: high}
        if x not in self.to_spread or domain.size > MAX_SPREAD or domain.span > ALWAYS_BITSET_SPAN:
            return None
        spread = {value: self.new(ATOM, make_atom(x, EQ, value)) for value in domain.values.tolist()}
        self.links.append((combine([(-1, ONE), *((1, form) for form in spread.values())]), True))
        return spread

    def _linked_atom(self, x: int, kind: int, value: int) -> Form:
        low, high = self.problem.domains[x].low, self.problem.domains[x].high
        if value > high or value <= low:
            if kind == EQ and value == low:
                return self.truth(make_atom(x, LE, low))
            return ONE if kind == GE and value <= low else ZERO
        if kind == EQ and value == high:
            return self.truth(make_atom(x, GE, high))
        truth, number = self.new(ATOM, make_atom(x, kind, value)), self.value(x)
        self.links.append((combine([(low, ONE), (value - low, truth), (-1, number)]), False))
        without, given = (high, value) if kind == EQ else (value - 1, high)  # the greatest x, by the atom's truth
        self.links.append((combine([(1, number), (-without, ONE), (without - given, truth)]), False))
        return truth
