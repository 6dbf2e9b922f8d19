"""Sums on the same terms. Search would need an exponential time to see that two of them contradict each other."""

from xcsp_solver.engine.network import Unsatisfiable
from xcsp_solver.model.context import Model
from xcsp_solver.model.terms import Form


def check_parallel_rows(model: Model, form: Form) -> None:
    """Hold a reduced form that is always ≤ 0 against the earlier ones on the same or the opposite terms."""
    variables = sorted(form.weights)
    is_upper = form.weights[variables[0]] > 0
    weights = map(form.weights.__getitem__, variables)
    terms = (*variables, *(weights if is_upper else (-weight for weight in weights)))
    known: dict[tuple[int, ...], int] = model.shared.setdefault(("rows", is_upper), {})
    known[terms] = max(known.get(terms, form.constant), form.constant)
    opposite = model.shared.get(("rows", not is_upper), {}).get(terms)
    if opposite is not None and opposite + form.constant > 0:
        raise Unsatisfiable
