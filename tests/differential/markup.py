"""Writing XCSP3."""

from tests.differential.terms import Condition, Op, Var


def text(item):
    if isinstance(item, Var):
        return item.name
    if isinstance(item, Op):
        parts = [*map(text, item.operands)]
        if item.name in ("in", "notin"):
            parts = [parts[0], f"set({','.join(parts[1:])})"]
        return f"{item.name}({','.join(parts)})"
    if isinstance(item, Condition):
        return f"({item.operator},{text(item.operand)})"
    if isinstance(item, range):
        return f"{item.start}..{item.stop - 1}"
    if isinstance(item, frozenset):
        return "{" + ",".join(map(str, sorted(item))) + "}"
    return " ".join(map(text, item)) if isinstance(item, list | tuple) else str(item)


def tuples(rows):
    return "".join(f"({','.join(map(text, row))})" for row in rows)


def leaf(tag, content):
    return f"<{tag}> {text(content)} </{tag}>"


def element(tag, attributes="", /, **children):
    """A child of None is left out. A name may end in `_`, to be a keyword of Python or to occur twice."""
    inside = "".join(leaf(name.rstrip("_"), item) for name, item in children.items() if item is not None)
    return f"<{tag}{attributes}>{inside}</{tag}>"


def declaration(x):
    return f'<var id="{x.name}"> {text([low if low == high else range(low, high + 1) for low, high in x.runs])} </var>'
