"""The variables, atoms and expressions of a problem as quantities of an invariant graph; predicates as violations."""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import combinations, pairwise

import numpy as np

from xcsp_parser.terms import Call, Term, Terms, Variable
from xcsp_solver.local.graph import MAX_CELLS, ONE, ZERO, GraphBuilder, NoInvariantGraph, difference, total
from xcsp_solver.problem.atoms import EQ, GE, atom_threshold, atom_value, atom_variable, make_atom, negate
from xcsp_solver.problem.budgets import Budgets, Memo
from xcsp_solver.problem.forms import Form, combine, scaled
from xcsp_solver.problem.problem import Problem
from xcsp_solver.problem.terms import COMPARISONS, OPPOSITE, PREDICATES, conjuncts, disjuncts
from xcsp_solver.problem.value_set import ValueSet

MAX_DEFINITION_DEPTH = 100

Definition = Callable[[], Form]


class Quantities:
    """What a constraint writes its violation with. Variables become nodes when they are first asked for."""

    def __init__(self, problem: Problem, room: int) -> None:
        self.problem, self.graph, self.memo, self.budgets = problem, GraphBuilder(room), Memo(), Budgets()
        self.definitions: dict[int, Definition] = {}  # a variable with one is computed, unless that makes a cycle
        self._requirements: list[tuple[int | None, Definition]] = []  # a violation, unless that variable is computed
        self._atom_violations: dict[int, Definition] = {}  # for the atom of a defined variable, how far it is from true
        self._truths: dict[int, Form] = {}
        self._terms: dict[Call, Form] = {}
        self._variables: dict[int, Form] = {}
        self._computed: set[int] = set()
        self._pending: set[int] = set()

    def define_result(self, scope: list[int], function: Callable[..., Form]) -> None:
        """Define the last variable of a scope as a function of the others."""
        self.define(scope[-1], lambda: function(*self.variables(scope[:-1])))

    def weight_at(self, variables: list[int], weights: Iterable[int], value: int) -> Form:
        """The total weight of the variables that take this value."""
        terms, domains = zip(weights, variables, strict=True), self.problem.domains
        return combine((weight, self.truth(make_atom(x, EQ, value))) for weight, x in terms if value in domains[x])

    def forbid(self, violation: Definition, unless_computed: int | None = None) -> None:
        """Require a violation to be 0, unless the variable `unless_computed` ends up computed from its definition."""
        self._requirements.append((unless_computed, violation))

    def define(self, x: int, value: Definition) -> None:
        """Equate x with a quantity. The first definition of a variable may compute it; any other is a constraint."""
        is_first = self.definitions.setdefault(x, value) is value
        self.forbid(lambda: self.compared("eq", difference(value(), self.variable(x))), x if is_first else None)

    def can_define_atom(self, atom: int) -> bool:
        x = atom_variable(atom)
        domain = self.problem.domains[x]
        return domain.size == 2 and atom & ~1 == make_atom(x, GE, domain.high) and x not in self.definitions

    def define_atom(self, atom: int, truth: Definition, violations: tuple[Definition, ...] = ()) -> None:
        """Equate an atom with a 0/1 quantity. `violations` tell how far it is from true, and from false."""
        if not self.can_define_atom(atom):
            self.forbid(lambda: self.compared("eq", difference(truth(), self.truth(atom))))
            return
        domain = self.problem.domains[atom_variable(atom)]
        if_false, if_true = (domain.high, domain.low) if atom & 1 else (domain.low, domain.high)
        self.define(atom_variable(atom), lambda: scaled(truth(), if_true - if_false, if_false))
        if violations:
            self._atom_violations[atom], self._atom_violations[negate(atom)] = violations

    def finish(self) -> None:
        """Build the violations, once every constraint has been read."""
        for x, violation in self._requirements:
            if x is None or not self.is_computed(x):
                self.graph.forbid(violation())

    def truth(self, atom: int) -> Form:
        """1 if the atom is true, and otherwise 0."""
        if atom not in self._truths:
            gap = scaled(self.variable(atom_variable(atom)), 1, -atom_threshold(atom))
            holds = self.holds("eq" if atom & EQ else "ge", gap)
            self._truths[atom] = scaled(holds, -1, 1) if atom & 1 else holds
        return self._truths[atom]

    def atom_violation(self, atom: int) -> Form:
        """How far an atom is from true."""
        x = atom_variable(atom)
        if atom in self._atom_violations and self.is_computed(x) and len(self._pending) < MAX_DEFINITION_DEPTH:
            self._pending.add(~x)
            violation = self.memo(self._atom_violations[atom])
            self._pending.discard(~x)
            return violation
        if self.problem.domains[x].size == 2 or (atom & EQ and x not in self.definitions):  # values may be mere names
            return self.truth(negate(atom))
        return self.compared(("ge", "le", "eq", "ne")[atom & 3], scaled(self.variable(x), 1, -atom_value(atom)))

    def sum(self, form: Form) -> Form:
        return combine([(form.constant, ONE), *((weight, self.variable(x)) for x, weight in form.weights.items())])

    def variables(self, numbers: list[int]) -> list[Form]:
        return [*map(self.variable, numbers)]

    def variable(self, x: int) -> Form:
        """The value of a variable: computed from its definition or, if it has none or that makes a cycle, an input."""
        domain = self.problem.domains[x]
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

    def of(self, term: Term) -> Form:
        if type(term) is Variable:
            return self.variable(term.number)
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
            raise NoInvariantGraph
        return rules[operator]()

    def _truth(self, term: Call) -> Form:
        if term.operator in ("eq", "ne") and len(term.operands) == 2:
            return self.holds(term.operator, difference(*self.all(term.operands)))
        return self.graph.is_zero(self.violation(term))

    def holds(self, operator: str, gap: Form) -> Form:
        """1 if `gap operator 0`, and otherwise 0. The operator is le, ge, eq or ne."""
        if operator in ("le", "ge"):
            return self.graph.is_positive(scaled(gap, -1 if operator == "le" else 1, 1))
        return self.graph.is_zero(gap) if operator == "eq" else difference(ONE, self.graph.is_zero(gap))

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
        """A violation that is 0 exactly when the value is allowed."""
        if not allowed:
            return ONE
        g, hole = self.graph, ZERO
        low, high = g.range_of(value)
        if len(allowed.runs) == 1 and allowed.low <= low and high <= allowed.high:
            return ZERO
        if (image := g.image_of(value)) and not self.memo(ValueSet.__sub__, image, allowed):
            return ZERO
        if len(allowed.runs) > 1:
            if allowed.span > MAX_CELLS:
                raise NoInvariantGraph
            hole = g.lookup(value, ~allowed.has(np.arange(allowed.low, allowed.high + 1)), allowed.low)
        below, above = scaled(value, -1, allowed.low), scaled(value, 1, -allowed.high)
        return combine(((1, g.positive_part(below)), (1, g.positive_part(above)), (1, hole)))
