"""What a translation works with: the network being built, and the services that all families share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from xcsp_parser.instance import Instance
from xcsp_parser.terms import Call, Condition, Interval, Term, Variable
from xcsp_solver.engine.atoms import GE, make_atom, negate
from xcsp_solver.engine.builder import NetworkBuilder
from xcsp_solver.engine.propagator import Propagator
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.jit import Ints
from xcsp_solver.model.relaxation.notes import Notes
from xcsp_solver.model.terms import Form

BOOLEAN = ValueSet.between(0, 1)


class Model(ABC):
    """In a term, `Variable(x)` may name any variable of the network."""

    def __init__(self, instance: Instance, net: NetworkBuilder) -> None:
        self.instance, self.net, self.learning = instance, net, net.learning
        self.shared: dict[Any, Any] = {}  # caches and budgets of the whole network
        self.different_pairs: list[Ints] = []  # rows of two variables that a binary predicate keeps different
        self.definitions: dict[int, Form] = {}  # for some variables, a sum that each is stated to equal
        self.notes: Notes | None = None  # for a linear relaxation
        self._constants: dict[int, int] = {}
        self._deferred: list[tuple[int, Callable[[], None]]] = []
        self._rows: dict[tuple[Any, ...], list[tuple[int, ...]]] = {}
        self.true = make_atom(self.constant(0), GE, 0)
        self.false = negate(self.true)

    def domain(self, x: int) -> ValueSet:
        return self.net.domains[x]

    def constant(self, value: int) -> int:
        if value not in self._constants:
            self._constants[value] = self.net.new_variable(ValueSet.between(value, value))
        return self._constants[value]

    def hold(self, possible: ValueSet, target: int | None) -> int:
        """A variable for one of these values: the target, if there is one."""
        if target is None:
            return self.net.new_variable(possible)
        self.net.restrict(target, possible)
        return target

    def new_literal(self) -> int:
        return make_atom(self.net.new_variable(BOOLEAN), GE, 1)

    def affords(self, resource: str, amount: int, budget: int) -> bool:
        """Spend from a budget that the whole network shares, if enough of it is left."""
        spent = self.shared.get(resource, 0) + amount
        if spent <= budget:
            self.shared[resource] = spent
        return spent <= budget

    def post_fields(self, kind: type[Propagator], wakes_on: dict[str, int] | None = None, /, **fields: int) -> None:
        """Post a propagator whose fields are all numbers, far faster than `net.post`."""
        key = (kind, tuple(fields), wakes_on and tuple(wakes_on.items()))
        self._rows.setdefault(key, []).append((self.net.constraint, *fields.values()))

    def defer(self, function: Callable[[], None]) -> None:
        """Call it once all constraints are translated, as a part of the current one."""
        self._deferred.append((self.net.constraint, function))

    def run_deferred(self) -> None:
        while self._deferred:
            waiting, self._deferred = self._deferred, []
            for self.net.constraint, function in waiting:
                function()

    def flush(self) -> None:
        self.run_deferred()
        for (kind, names, wakes_on), rows in self._rows.items():
            prototype, (constraints, *columns) = kind(), np.array(rows, np.int64).T
            if wakes_on:
                prototype.wakes_on = dict(wakes_on)
            self.net.post_copies(prototype, constraints, **dict(zip(names, columns, strict=True)))
        self._rows.clear()

    @abstractmethod
    def form(self, term: Term) -> Form:
        """A term as a linear form, over auxiliary variables for its parts that are not linear."""

    @abstractmethod
    def variable(self, term: Term) -> int:
        """A variable equal to a term. Equal declared variables are merged, so two terms may give the same one."""

    def variables(self, terms: Iterable[Term]) -> list[int]:
        return [*map(self.variable, terms)]

    @abstractmethod
    def require(self, predicate: Term) -> None: ...

    @abstractmethod
    def literal(self, predicate: Term) -> int:
        """An atom that is equivalent to a predicate."""

    @abstractmethod
    def indicator(self, predicate: Term) -> int:
        """A 0/1 variable that equals a predicate."""

    @abstractmethod
    def linear(self, variables: Sequence[int], coefficients: Sequence[int], condition: Condition) -> None:
        """Post that a weighted sum passes a condition."""

    @abstractmethod
    def dense(self, x: int) -> tuple[int, ValueSet]:
        """For a sparse domain: a variable, and the values among which it is the rank of x."""

    def passes(self, term: Term, condition: Condition) -> Term:
        operator, operand = condition
        if isinstance(operand, Interval):
            inside = Call("and", (Call("ge", (term, operand.low)), Call("le", (term, operand.high))))
            return inside if operator == "in" else Call("not", (inside,))
        if isinstance(operand, frozenset):
            return Call(operator, (term, Call("set", tuple(sorted(operand)))))
        return Call(operator, (term, operand))

    def constrain(self, x: int, condition: Condition) -> None:
        self.require(self.passes(Variable(x), condition))

    def result(self, condition: Condition, possible: ValueSet) -> int:
        """A variable to hold a computed value, which lies among the possible ones and must pass a condition."""
        if condition.operator == "eq":
            x = self.variable(condition.operand)  # type: ignore[arg-type]
            self.net.restrict(x, possible)
            return x
        x = self.net.new_variable(possible)
        self.constrain(x, condition)
        return x
