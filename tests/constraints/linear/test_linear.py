from hypothesis import given
from hypothesis import strategies as st

from tests.constraints.linear.guarded_sums import GUARD_VALUES, check_guarded, guards, terms_of, total, totals
from tests.support.filtering import ARC, BOUNDS, check_filtering, domains_of, seeds
from xcsp_solver.constraints.linear.at_most import SumAtMost
from xcsp_solver.constraints.linear.difference import Difference
from xcsp_solver.constraints.linear.equality import Equality
from xcsp_solver.constraints.linear.last_pair import LastPair
from xcsp_solver.constraints.linear.not_equal import SumNotEqual
from xcsp_solver.constraints.linear.ternary import TernaryAtMost
from xcsp_solver.problem.atoms import GE, atom_variable, holds_for, make_atom
from xcsp_solver.problem.value_set import ValueSet


@given(terms_of(1, 5), totals, guards, st.booleans(), seeds)
def test_sum_at_most(terms, limit, guard, wide, seed):
    rows = [(abs(a) * (d[-1] - d[0]), x, a) for x, (a, d) in enumerate(terms)]
    check_guarded(terms, guard, lambda _, atom: SumAtMost(rows, limit, atom), lambda s: s <= limit, ARC, seed, wide)


@given(terms_of(2, 5), totals, guards, st.booleans(), st.lists(st.integers(0, 70), min_size=5, max_size=5), seeds)
def test_a_sum_whose_terms_lie_in_several_words(terms, limit, guard, wide, gaps, seed):
    """Terms that are always 0 lie between the others."""

    def make(net, atom):
        rows = []
        for x, (a, d) in enumerate(terms):
            zeros = [net.new_variable(ValueSet.of([0])) for _ in range(gaps[x])]
            rows += [(abs(a) * (d[-1] - d[0]), y, a) for y in (x, *zeros)]
        return SumAtMost(rows, limit, atom)

    check_guarded(terms, guard, make, lambda s: s <= limit, ARC, seed, wide)


@given(terms_of(3, 3), totals, guards, st.booleans(), seeds)
def test_ternary(terms, limit, guard, wide, seed):
    def make(_, atom):
        a, b, c = (a for a, _ in terms)
        return TernaryAtMost(x=0, y=1, z=2, a=a, b=b, c=c, limit=limit, guard=atom, guard_variable=atom_variable(atom))

    check_guarded(terms, guard, make, lambda s: s <= limit, ARC, seed, wide)


@given(terms_of(1, 4), totals, guards, st.booleans(), seeds)
def test_sum_not_equal(terms, forbidden, guard, wide, seed):
    def make(_, atom):
        return SumNotEqual(range(len(terms)), [a for a, _ in terms], forbidden, atom)

    check_guarded(terms, guard, make, lambda s: s != forbidden, ARC, seed, wide)


@given(domains_of(), domains_of(), st.integers(-3, 3), st.booleans(), seeds)
def test_difference(x, y, gap, wide, seed):
    def post(net):
        net.post(Difference(x=0, y=1, gap=gap))

    check_filtering([x, y], post, lambda v: v[0] + gap <= v[1], BOUNDS if wide else ARC, seed, wide)


@given(domains_of(), domains_of(), st.integers(-2, 2), guards, st.booleans(), st.booleans(), st.booleans(), seeds)
def test_equality(x, y, offset, guard, if_true, if_false, wide, seed):
    learning = []

    def post(net):
        learning[:] = [net.learning]
        fields = {"equal_if_true": if_true, "different_if_false": if_false, "by_values": not wide}
        net.post(Equality(x=0, y=1, offset=offset, truth=make_atom(2, *guard), truth_variable=2, **fields))

    def holds(v):
        equal = v[0] == v[1] + offset
        return equal or not if_true if holds_for(*guard, v[2]) else not (equal and if_false)

    def level(domains):
        if not wide and (not learning[0] or min(map(len, domains)) == 1 == len(domains[2])):
            rows = [(a, b, c) for a in domains[0] for b in domains[1] for c in domains[2] if holds((a, b, c))]
            assert [sorted(set(column)) for column in zip(*rows, strict=True)] == domains

    check_filtering([x, y, GUARD_VALUES], post, holds, level, seed, wide)


@given(terms_of(2, 4), totals, seeds)
def test_last_pair(terms, wanted, seed):
    def post(net):
        net.post(
            LastPair(variables=range(len(terms)), coefficients=[a for a, _ in terms], total=wanted, count=len(terms))
        )
        for sign in (1, -1):
            rows = [(abs(a) * (d[-1] - d[0]), x, sign * a) for x, (a, d) in enumerate(terms)]
            net.post(SumAtMost(rows, sign * wanted, make_atom(len(terms), GE, 0)))

    def level(domains):
        free = [x for x, domain in enumerate(domains) if len(domain) > 1]
        if len(free) == 2:
            rest = wanted - sum(a * domains[x][0] for x, (a, _) in enumerate(terms) if x not in free)
            first, second = ({terms[x][0] * value for value in domains[x]} for x in free)
            assert {rest - value for value in first} == second

    check_filtering([*(d for _, d in terms), [0]], post, lambda v: total(terms, v) == wanted, level, seed)
