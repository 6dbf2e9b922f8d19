from hypothesis import given
from hypothesis import strategies as st

from tests.support.filtering import SOUND, check_filtering, seeds
from xcsp_solver.constraints.circuit.connectivity import Connectivity
from xcsp_solver.constraints.circuit.subtours import Subtours
from xcsp_solver.engine.builder import NetworkBuilder
from xcsp_solver.engine.control import current_values, settle
from xcsp_solver.problem.value_set import ValueSet

START = -2


@st.composite
def graphs(draw):
    """Arcs around a permutation, so that many have a circuit."""
    nodes = range(START, START + draw(st.integers(2, 6)))
    extra = st.sets(st.sampled_from(nodes), max_size=3)
    loops = draw(st.booleans())
    return [
        sorted({target, *draw(extra), *[node] * loops})
        for node, target in zip(nodes, draw(st.permutations(nodes)), strict=True)
    ]


def reachable(domains, node):
    found = [node]
    for source in found:
        found += [target for target in domains[source - START] if target not in found]
    return set(found)


def required(domains):
    return {node for node, domain in enumerate(domains, START) if node not in domain}


def is_one_cycle_at_most(values):
    arcs = [[value] for value in values]
    return all(reachable(arcs, node) == required(arcs) for node in required(arcs))


def assert_no_subtour_can_close(domains):
    fixed = [domain if len(domain) == 1 else [] for domain in domains]
    for head in range(START, START + len(domains)):
        path = reachable(fixed, head)
        is_entered = [head] in fixed
        if len(path) > 1 and not is_entered and required(domains) - path:
            assert not any(head in domains[node - START] for node in path)


def assert_connected(domains):
    for root in required(domains):
        for node, domain in enumerate(domains, START):
            assert domain == [node] or (node in reachable(domains, root) and root in reachable(domains, node))


@given(graphs(), st.booleans(), seeds)
def test_subtours(domains, wide, seed):
    post = lambda net: net.post(Subtours(range(len(domains)), START))  # noqa: E731
    check_filtering(domains, post, is_one_cycle_at_most, SOUND if wide else assert_no_subtour_can_close, seed, wide)


@given(graphs(), st.booleans(), seeds)
def test_connectivity(domains, wide, seed):
    def post(net):
        net.post(Subtours(range(len(domains)), START))
        net.post(Connectivity(range(len(domains)), START))

    check_filtering(domains, post, is_one_cycle_at_most, SOUND if wide else assert_connected, seed, wide)


@given(graphs(), seeds)
def test_throttled_connectivity(domains, seed):
    def post(net):
        net.post(Subtours(range(len(domains)), START))
        net.post(Connectivity(range(len(domains)), START, longest_pause=3))

    check_filtering(domains, post, is_one_cycle_at_most, assert_no_subtour_can_close, seed)


@given(graphs(), st.data(), seeds)
def test_repeated_variables(domains, data, seed):
    successors = [data.draw(st.sampled_from([i, i, 0])) for i in range(len(domains))]

    def post(net):
        net.post(Subtours(successors, START))
        net.post(Connectivity(successors, START))

    check_filtering(domains, post, lambda values: is_one_cycle_at_most([values[x] for x in successors]), SOUND, seed)


def test_a_dead_end_beyond_one_word_is_left_out():
    ring = [ValueSet.of([(node + 1) % 100, 100 + node % 30]) for node in range(100)]
    net = NetworkBuilder(ring + [ValueSet.between(100, 129)] * 30)
    net.post(Connectivity(range(130), 0))
    e = net.build().engine
    assert settle(e)
    assert [current_values(e, node).tolist() for node in range(100, 130)] == [[node] for node in range(100, 130)]
