"""slide: a template applied to the windows of one or several lists."""

from xcsp_parser.constraints import Constraint
from xcsp_parser.messages import require
from xcsp_parser.nodes import Node
from xcsp_parser.templates import Codes, Template


def read_slide(node: Node, codes: Codes) -> list[Constraint]:
    lists = node.all("list")
    others = [child for child in node.children if child.tag != "list"]
    require(lists and len(others) == 1, "<slide> needs a <list> and one template")
    template = Template(others[0], codes)
    circular = node.flag("circular")
    sequences = [part.terms() for part in lists]
    offsets = [part.number("offset", 1) for part in lists]
    counts = [part.number("collect", template.width if len(lists) == 1 else 1) for part in lists]
    require(min(offsets) > 0 and min(counts) > 0, "the offset and the window of <slide> must be positive")
    node.children = lists  # the template answers for itself
    node.refuse_unread()

    last_start = len(sequences[0]) - (1 if circular else counts[0])
    for step in range(last_start // offsets[0] + 1):
        node.vocabulary.count_expansion(sum(counts))
        window = []
        for sequence, offset, count in zip(sequences, offsets, counts, strict=True):
            start = step * offset
            require(circular or start + count <= len(sequence), "a <list> of <slide> ends before the first one")
            window += [sequence[position % len(sequence)] for position in range(start, start + count)]
        template.add(window, node.line)
    return template.constraints()
