"""Terms as a CP-SAT model. Each is held as its excess over its lower bound, so that only its width matters."""

from ortools.sat.python import cp_model

from tests.differential.intervals import bounds
from tests.differential.problems import Relation
from tests.differential.scales import WIDEST
from tests.differential.terms import COMPARISONS, OPPOSITE, Op, Var, op

FAR = 4 * WIDEST  # no term bridges this distance, so a greater one compares alike


class TooWide(Exception):
    pass


def _truths(terms):
    return [op("ne", term, 0) for term in terms]


def _remainder(a, b):
    return op("sub", a, op("mul", op("div", a, b), b))


REWRITINGS = {
    "abs": lambda a: op("max", a, op("neg", a)),
    "dist": lambda a, b: op("abs", op("sub", a, b)),
    "sqr": lambda a: op("mul", a, a),
    "neg": lambda a: op("sub", 0, a),
    "mod": _remainder,
    "not": lambda a: op("eq", a, 0),
    "and": lambda *a: op("min", *_truths(a)),
    "or": lambda *a: op("max", *_truths(a)),
    "xor": lambda *a: op("mod", op("add", *_truths(a)), 2),
    "iff": lambda *a: op("eq", op("and", *a), op("or", *a)),
    "imp": lambda *a: op("le", *_truths(a)),
    "in": lambda a, *members: op("max", *(op("eq", a, member) for member in members)),
    "notin": lambda *a: op("not", op("in", *a)),
}


class Translation:
    """Every auxiliary variable is a function of the declared ones."""

    def __init__(self):
        self.model = cp_model.CpModel()
        self._excesses, self._bounds = {}, {}

    def low(self, term):
        return bounds(term, self._bounds)[0]

    def width(self, term):
        low, high = bounds(term, self._bounds)
        return high - low

    def excess(self, term):
        if (z := self._excesses.get(term)) is None:
            if self.width(term) > WIDEST:
                raise TooWide
            runs = term.runs if isinstance(term, Var) else [bounds(term, self._bounds)]
            domain = cp_model.Domain.from_intervals([[end - self.low(term) for end in run] for run in runs])
            z = self._excesses[term] = self.model.new_int_var_from_domain(domain, "")
            if isinstance(term, Op):
                self._define(z, term)
        return z

    def exact(self, term, origin=0):
        """The term minus the origin."""
        if abs(self.low(term) - origin) > WIDEST:
            raise TooWide
        return self._above(term, origin)

    def _above(self, term, origin):
        """The term minus the origin, fit only for comparing with an excess."""
        return self.excess(term) + max(-FAR, min(self.low(term) - origin, FAR))

    def literal(self, term):
        if bounds(term, self._bounds) == (0, 1):
            return self.excess(term)
        if self.width(term):
            return self.literal(op("ne", term, 0))
        self.excess(term)  # it may still hold a division
        return self.model.new_constant(int(self.low(term) != 0))

    def rank(self, x, values):
        """The position of x among the values, one of which it must take."""
        position = Var("rank", ((0, len(values) - 1),), 0)
        self.table([x, position], [(v, i) for i, v in enumerate(values)], supports=True)
        return self.excess(position)

    def table(self, scope, rows, supports):
        possible = (row for row in rows if all(v in x for x, v in zip(scope, row, strict=True)))
        shifted = [[v - self.low(x) for x, v in zip(scope, row, strict=True)] for row in possible]
        post = self.model.add_allowed_assignments if supports else self.model.add_forbidden_assignments
        post([*map(self.excess, scope)], shifted)

    def require(self, requirement):
        if isinstance(requirement, Relation):
            requirement.post(self)
        elif requirement.name in COMPARISONS:
            self._compare(requirement.name, *requirement.operands)
        else:
            self.model.add_bool_or([self.literal(requirement)])

    def _compare(self, name, a, b):
        return self.model.add(COMPARISONS[name](self._above(a, self.low(b)), self.excess(b)))

    def _define(self, z, term):
        model, (name, operands), low = self.model, term, self.low(term)
        excesses = [*map(self.excess, operands)]
        if name in REWRITINGS:
            self._compare("eq", term, REWRITINGS[name](*operands))
        elif name in COMPARISONS:
            if self.width(term):
                self._compare(name, *operands).only_enforce_if(z)
                self._compare(OPPOSITE[name], *operands).only_enforce_if(~z)
        elif name == "add":
            model.add(z == sum(excesses))
        elif name == "sub":
            model.add(z == excesses[0] + self.width(operands[1]) - excesses[1])
        elif name in ("min", "max"):
            post = model.add_min_equality if name == "min" else model.add_max_equality
            post(z, [self._above(operand, low) for operand in operands])
        elif name == "pick":
            model.add_element(self._above(operands[0], 0), [self._above(item, low) for item in operands[1:]], z)
        elif name == "if":
            self._compare("eq", term, operands[1]).only_enforce_if(self.literal(operands[0]))
            self._compare("eq", term, operands[2]).only_enforce_if(~self.literal(operands[0]))
        else:
            {"mul": self._multiply, "div": self._divide, "pow": self._raise}[name](term, *operands)

    def _multiply(self, term, *factors):
        a, b = factors[0] if len(factors) <= 2 else op("mul", *factors[:-1]), factors[-1] if len(factors) > 1 else 1
        total = self.low(a) * self.low(b) - self.low(term)
        total += sum(self.low(other) * self.excess(one) for one, other in ((a, b), (b, a)) if self.width(one))
        if self.width(a) and self.width(b):
            product = self.model.new_int_var(0, self.width(a) * self.width(b), "")
            self.model.add_multiplication_equality(product, [self.excess(a), self.excess(b)])
            total += product
        self.model.add(self.excess(term) == total)

    def _divide(self, _, a, b):
        rest = _remainder(a, b)
        self.require(op("lt", op("abs", rest), op("abs", b)))
        self.require(op("or", op("eq", rest, 0), op("iff", op("gt", rest, 0), op("gt", a, 0))))

    def _raise(self, term, base, exponent):
        self.require(op("or", op("ne", base, 0), op("ge", exponent, 0)))
        for k in range(self.low(exponent), self.low(exponent) + self.width(exponent) + 1):
            reciprocal = op("if", op("eq", op("abs", base), 1), base if k % 2 else 1, 0)
            power = reciprocal if k < 0 else op("mul", 1, *[base] * k)
            self.require(op("imp", op("eq", exponent, k), op("eq", term, power)))
