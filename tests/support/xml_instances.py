"""Small XCSP3 documents for the tests of the reader and the checker."""

VARIABLES = (
    '<array id="x" size="[4]"> -3..3 </array> <array id="m" size="[2][2]"> 0 1 </array> <var id="y"> 0..9 </var>'
)


def document(constraints: str = "", variables: str = VARIABLES, objective: str = "") -> str:
    """The variables start on line 2, and the constraints on the line after them."""
    objectives = f"<objectives>{objective}</objectives>" if objective else ""
    return (
        f'<instance format="XCSP3" type="{"COP" if objective else "CSP"}">\n'
        f"<variables>{variables}</variables>\n<constraints>{constraints}</constraints>\n{objectives}</instance>\n"
    )


def group(template: str, *rows: str) -> str:
    """Each <args> is on a line of its own."""
    return f"<group>{template}" + "".join(f"\n<args> {row} </args>" for row in rows) + "</group>"


def intension(predicate: str) -> str:
    return f"<intension> {predicate} </intension>"


def extension(scope: str, tuples: str, kind: str = "supports") -> str:
    return f"<extension><list> {scope} </list><{kind}> {tuples} </{kind}></extension>"
