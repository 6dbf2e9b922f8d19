"""The one implementation of `Model`. It is apart from it so that the rewritings can call each other."""

from collections.abc import Sequence

import numpy as np

from xcsp_parser.instance import Instance
from xcsp_parser.terms import Condition, Term, Variable
from xcsp_solver.engine.builder import NetworkBuilder
from xcsp_solver.engine.value_set import ValueSet
from xcsp_solver.model.arithmetic import form_of
from xcsp_solver.model.context import Model
from xcsp_solver.model.elements import post_constant_element
from xcsp_solver.model.linear import variable_of_form
from xcsp_solver.model.literals import indicator_of
from xcsp_solver.model.logic import literal
from xcsp_solver.model.predicates import require
from xcsp_solver.model.relations import enforce_form
from xcsp_solver.model.terms import Form


class Translator(Model):
    def __init__(self, instance: Instance, net: NetworkBuilder) -> None:
        super().__init__(instance, net)
        self._carriers: list[int] = net.representatives.tolist()
        self.steps = 0  # a measure of the time that translating has taken

    def form(self, term: Term) -> Form:
        self.steps += 1
        return form_of(self, term)

    def variable(self, term: Term) -> int:
        if type(term) is Variable:
            return self._carriers[term.number] if term.number < len(self._carriers) else int(term.number)
        return variable_of_form(self, form_of(self, term))

    def require(self, predicate: Term) -> None:
        self.steps += 3
        require(self, predicate)

    def literal(self, predicate: Term) -> int:
        self.steps += 2
        return literal(self, predicate)

    def indicator(self, predicate: Term) -> int:
        return indicator_of(self, literal(self, predicate))

    def linear(self, variables: Sequence[int], coefficients: Sequence[int], condition: Condition) -> None:
        weights: dict[int, int] = {}
        constant, domains = 0, self.net.domains
        for x, weight in zip(map(int, variables), map(int, coefficients), strict=True):
            if domains[x].size == 1:
                constant += weight * domains[x].low
            else:
                weights[x] = weights.get(x, 0) + weight
        enforce_form(self, Form({x: weight for x, weight in weights.items() if weight}, constant), condition)

    def dense(self, x: int) -> tuple[int, ValueSet]:
        if ("dense", x) not in self.shared:
            domain = self.domain(x)
            rank = self.net.new_variable(ValueSet.between(0, domain.size - 1))
            post_constant_element(self, np.array(domain.values), rank, x)
            self.shared["dense", x] = rank, domain
        return self.shared["dense", x]
