"""regular and mdd."""

from collections import defaultdict

from xcsp_parser.constraints import Automaton, Mdd, Regular, Transition
from xcsp_parser.errors import InputError, UnsupportedError
from xcsp_parser.forms.tables import hybrid_cell
from xcsp_parser.messages import quote, require
from xcsp_parser.nodes import Node, tuples_of_width
from xcsp_parser.terms import Condition
from xcsp_parser.vocabulary import Memo, Vocabulary


def read_regular(node: Node, line: int) -> Regular:
    scope = node.child("list").terms()
    automaton = node.child("transitions").parse(_automaton, node.child("start").text, node.child("final").text)
    return Regular(scope, automaton, line=line)


def read_mdd(node: Node, line: int) -> Mdd:
    scope = node.child("list").terms()
    return Mdd(scope, node.child("transitions").parse(_diagram, len(scope)), line=line)


class _States(dict[str, int]):
    """Numbers the states as they appear."""

    def __missing__(self, name: str) -> int:
        if "%" in name:
            raise UnsupportedError("a parameter as the name of a state is not supported")
        if len(name.split()) != 1:
            raise InputError(f"malformed state {quote(name)}")
        self[name] = len(self)
        return self[name]


def _label(vocabulary: Vocabulary, cell: str) -> int | Condition:
    condition = Condition("notin", frozenset()) if cell == "*" else hybrid_cell(vocabulary, cell)
    return condition.operand if condition.operator == "eq" and isinstance(condition.operand, int) else condition


def _transitions(vocabulary: Vocabulary, text: str, states: _States) -> tuple[Transition, ...]:
    labels: Memo[str, int | Condition] = Memo(lambda cell: _label(vocabulary, cell))
    rows = tuples_of_width(text, 3)
    return tuple([Transition(states[source], labels[label], states[target]) for source, label, target in rows])


def _automaton(vocabulary: Vocabulary, text: str, start: str, finals: str) -> Automaton:
    states = _States()
    transitions = _transitions(vocabulary, text, states)
    require(len(start.split()) == 1, "<start> must name one state")
    require(finals.split(), "<final> names no state")
    start_state = states[start.strip()]
    final_states = frozenset(states[name] for name in finals.split())
    return Automaton(len(states), transitions, start_state, final_states)


def _diagram(vocabulary: Vocabulary, text: str, length: int) -> Automaton:
    states = _States()
    transitions = _transitions(vocabulary, text, states)
    successors: defaultdict[int, set[int]] = defaultdict(set)
    for source, _, target in transitions:
        successors[source].add(target)
    targets = {target for _, _, target in transitions}
    roots, terminals = successors.keys() - targets, targets - successors.keys()
    require(len(roots) == 1, f"<mdd> has {len(roots)} roots instead of one")
    require(len(terminals) == 1, f"<mdd> has {len(terminals)} terminal nodes instead of one")
    layer, seen = roots, set(roots)
    for _ in range(length):
        layer = {target for source in layer for target in successors[source]}
        require(seen.isdisjoint(layer), "<mdd> is not layered")
        seen |= layer
    require(layer == terminals and len(seen) == len(states), f"the paths of <mdd> must all have {length} arcs")
    return Automaton(len(states), transitions, min(roots), frozenset(terminals))
