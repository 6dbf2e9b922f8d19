"""What the plots show, for the page and for the figures alike."""

from itertools import accumulate

from xcsp_solver.campaign.report.comparison import Comparison

# The palette of Okabe and Ito, which colour-blind readers can tell apart, with its yellow darkened for white paper.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C7A00", "#7B3294")
VIRTUAL_BEST_COLOUR = "#777777"
_SHORTEST_SECONDS = 0.001  # the resolution of a record; a logarithmic axis has no 0
_AXIS_MARGIN = 0.8


def plotted_seconds(seconds: float) -> float:
    return max(seconds, _SHORTEST_SECONDS)


def time_range(comparison: Comparison) -> tuple[float, float]:
    """At least a factor of ten, so that a logarithmic axis has ticks."""
    fastest = min(run.charged_seconds for trial in comparison.trials for run in trial.runs.values())
    return min(_AXIS_MARGIN * plotted_seconds(fastest), comparison.limit / 10), comparison.limit


def cactus(comparison: Comparison, solver: str) -> list[tuple[float, float]]:
    """Steps of (seconds, instances solved within them), from the left edge of the plot to the solver's limit."""
    solved = sorted(
        (plotted_seconds(trial.runs[solver].charged_seconds), trial.weight)
        for trial in comparison.trials
        if trial.runs[solver].solved
    )
    times = [time_range(comparison)[0], *(seconds for seconds, _ in solved)]
    counts = list(accumulate((weight for _, weight in solved), initial=0.0))
    limit = max(run.job.limits.seconds for run in comparison.runs_of(solver))
    return [*zip(times, counts, strict=True), (limit, counts[-1])]
