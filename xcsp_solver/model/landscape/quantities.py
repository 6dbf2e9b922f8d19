"""Terms as quantities of a landscape, and predicates as violations."""

from collections.abc import Callable
from functools import reduce
from itertools import combinations, pairwise

import numpy as np

from xcsp_parser.terms import Call, Condition, Interval, Term, Terms, Variable
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.context import Model
from xcsp_solver.model.landscape.graph import MAX_CELLS, ONE, ZERO, Graph, NoLandscape, difference, total
from xcsp_solver.model.terms import COMPARISONS, OPPOSITE, PREDICATES, Form, combine, conjuncts, disjuncts, scaled

MAX_DEFINITION_DEPTH = 100

Definition = Callable[[], Form]


class Quantities:
    def __init__(self, model: Model) -> None:
        self.model, self.graph = model, Graph()
        self.definitions: dict[int, Definition] = {}  # a variable with one is computed, unless that makes a cycle
        self._terms: dict[Call, Form] = {}
        self._variables: dict[int, Form] = {}
        self._computed: set[int] = set()
        self._pending: set[int] = set()

    def variable(self, x: int) -> Form:
        domain = self.model.domain(x)
        can_wait = x not in self._pending and len(self._pending) < MAX_DEFINITION_DEPTH
        if x not in self._variables and x in self.definitions and domain.size > 1 and can_wait:
            self._pending.add(x)
            value = self.definitions[x]()
            self._pending.remove(x)
            if x not in self._variables:
                self._variables[x] = value if len(value.weights) < 2 else Form({self.graph.node(value): 1}, 0)
                self._computed.add(x)
                self.graph.forbid(self.outside(self._variables[x], domain))
        if x not in self._variables:
            self._variables[x] = self.graph.input(x, domain.low, domain.high)
        return self._variables[x]

    def is_computed(self, x: int) -> bool:
        self.variable(x)
        return x in self._computed

    def all(self, terms: Terms) -> list[Form]:
        return [*map(self.of, terms)]

    def selected(self, index: Form, terms: Terms) -> Form:
        if {*map(type, terms)} == {int}:  # often a long list, for which a form of each item would be slow
            return self.graph.lookup(index, np.array(terms))
        return self.graph.selection(index, self.all(terms))

    def of(self, term: Term) -> Form:
        if type(term) is Variable:
            return self.variable(self.model.variable(term))
        if type(term) is not Call:
            return Form({}, int(term))  # type: ignore[arg-type]
        if term not in self._terms:
            self._terms[term] = self._truth(term) if term.operator in PREDICATES else self._number(term)
        return self._terms[term]

    def _number(self, term: Call) -> Form:
        g, operator, forms = self.graph, term.operator, self.all(term.operands)
        if operator in ("div", "mod"):
            g.forbid(g.is_zero(forms[1]))
            quotient = g.quotient(*forms)
            return quotient if operator == "div" else difference(forms[0], g.product(quotient, forms[1]))
        rules: dict[str, Callable[[], Form]] = {
            "add": lambda: total(forms),
            "sub": lambda: difference(*forms),
            "neg": lambda: scaled(forms[0], -1),
            "abs": lambda: g.magnitude(forms[0]),
            "dist": lambda: g.magnitude(difference(*forms)),
            "mul": lambda: reduce(g.product, forms),
            "sqr": lambda: g.product(forms[0], forms[0]),
            "min": lambda: g.minimum(forms),
            "max": lambda: g.maximum(forms),
            "if": lambda: g.selection(g.is_zero(forms[0]), forms[1:]),
        }
        if operator not in rules:
            raise NoLandscape
        return rules[operator]()

    def _truth(self, term: Call) -> Form:
        g = self.graph
        if term.operator in ("eq", "ne") and len(term.operands) == 2:
            equal = g.is_zero(difference(*self.all(term.operands)))
            return equal if term.operator == "eq" else difference(ONE, equal)
        return g.is_zero(self.violation(term))

    def violation(self, term: Term, positive: bool = True) -> Form:
        """How far a predicate is from having this truth."""
        g = self.graph
        for parts, join in ((conjuncts(term, positive), total), (list(disjuncts(term, positive)), g.minimum)):
            if len(parts) != 1 or parts[0][0] is not term:
                return join([self.violation(*part) for part in parts])
        if type(term) is not Call or term.operator not in PREDICATES:
            return self.compared("ne" if positive else "eq", self.of(term))
        if term.operator in COMPARISONS and len(term.operands) == 2:
            operator = term.operator if positive else OPPOSITE[term.operator]
            return self.compared(operator, difference(*self.all(term.operands)))
        violation = self._other_violation(term)
        return violation if positive else g.is_zero(violation)

    def _other_violation(self, term: Call) -> Form:
        g, (operator, operands) = self.graph, term
        if operator in ("in", "notin"):
            value, members = self.of(operands[0]), self.all(operands[1].operands)  # type: ignore[union-attr]
            if any(member.weights for member in members):
                away = g.is_zero(total([g.is_zero(difference(value, member)) for member in members]))
            else:
                away = self.outside(value, ValueSet.of(member.constant for member in members))
            return away if operator == "in" else g.is_zero(away)
        if operator in COMPARISONS:
            pairs = combinations(self.all(operands), 2) if operator == "ne" else pairwise(self.all(operands))
            return total([self.compared(operator, difference(*pair)) for pair in pairs])
        falses = [g.is_zero(form) for form in self.all(operands)]
        if operator == "iff":
            return total([g.magnitude(difference(*pair)) for pair in pairwise(falses)])
        return g.lookup(total(falses), (len(falses) + 1 - np.arange(len(falses) + 1)) % 2)

    def compared(self, operator: str, gap: Form) -> Form:
        """The violation of `gap operator 0`."""
        if operator in ("eq", "ne"):
            return self.graph.magnitude(gap) if operator == "eq" else self.graph.is_zero(gap)
        return self.graph.positive_part(scaled(gap, 1 if operator[0] == "l" else -1, operator[1] == "t"))

    def outside(self, value: Form, allowed: ValueSet) -> Form:
        if not allowed:
            return ONE
        g, hole = self.graph, ZERO
        if len(allowed.runs) > 1:
            if allowed.span > MAX_CELLS:
                raise NoLandscape
            hole = g.lookup(value, ~allowed.has(np.arange(allowed.low, allowed.high + 1)), allowed.low)
        below, above = scaled(value, -1, allowed.low), scaled(value, 1, -allowed.high)
        return combine(((1, g.positive_part(below)), (1, g.positive_part(above)), (1, hole)))

    def failure(self, value: Form, condition: Condition) -> Form:
        operator, operand = condition
        if operator not in ("in", "notin"):
            return self.compared(operator, difference(value, self.of(operand)))  # type: ignore[arg-type]
        listed = ValueSet.between(*operand) if isinstance(operand, Interval) else ValueSet.of(operand)  # type: ignore[arg-type]
        away = self.outside(value, listed)
        return away if operator == "in" else self.graph.is_zero(away)
