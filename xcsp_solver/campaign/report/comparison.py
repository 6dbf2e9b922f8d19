"""Lines up the records of several solvers, instance by instance and seed by seed."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from xcsp_solver.campaign.contradictions import with_refuted_marked
from xcsp_solver.campaign.errors import CampaignError
from xcsp_solver.campaign.jobs import InstanceFile
from xcsp_solver.campaign.records import Record, Status
from xcsp_solver.campaign.text import counted, printable

VIRTUAL_BEST = "Virtual best"
_NAMES_IN_A_NOTE = 5

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Trial:
    """One instance and one seed, which every solver ran."""

    label: str
    instance: InstanceFile
    seed: int
    weight: float  # the trials of an instance add up to 1, which makes every figure a mean over seeds
    runs: Mapping[str, Record]  # by solver, with the virtual best


@dataclass(frozen=True)
class Comparison:
    solvers: tuple[str, ...]  # without the virtual best
    trials: tuple[Trial, ...]
    faults: tuple[Record, ...]  # the wrong answers and errors
    notes: tuple[str, ...]  # what makes the comparison less than fair

    def runs_of(self, solver: str) -> list[Record]:
        return [trial.runs[solver] for trial in self.trials]

    @property
    def limit(self) -> float:
        return max(run.job.limits.seconds for run in self.trials[0].runs.values())

    @property
    def caption(self) -> str:
        instances = len({trial.instance.key for trial in self.trials})
        seeds = len({trial.seed for trial in self.trials})
        limits = dict.fromkeys(str(run.job.limits) for run in self.trials[0].runs.values())
        averaged = f", mean over {seeds} seeds" if seeds > 1 else ""
        return f"{counted(instances, 'instance')}, {' or '.join(limits)} a run{averaged}"


def compare(records: Iterable[Record], only: Sequence[str] = ()) -> Comparison:
    """Solvers left out by `only` earn no points and are not in the virtual best, but still refute wrong claims."""
    distinct, repeated = _without_repeats(with_refuted_marked(records))
    labels = _labels({record.job.setup: record.job.entrant.name for record in distinct}, reserved=VIRTUAL_BEST)
    if not labels:
        raise CampaignError("the results hold no record yet")
    solvers = tuple(dict.fromkeys(map(printable, only))) or tuple(labels.values())
    if unknown := [solver for solver in solvers if solver not in labels.values()]:
        raise CampaignError(f"the results hold no solver '{unknown[0]}', only {', '.join(labels.values())}")
    chosen = [(labels[record.job.setup], record) for record in distinct if labels[record.job.setup] in solvers]
    outdated = _outdated([record for _, record in chosen])
    current = [(solver, record) for solver, record in chosen if record.job.instance.key not in outdated]
    trials = _common_trials(current, solvers, bool(outdated))
    faults = tuple(record for _, record in chosen if record.outcome.status in (Status.WRONG, Status.ERROR))
    notes = list(_notes(solvers, trials, len(current), repeated))
    if outdated:
        runs = counted(len(chosen) - len(current), "run")
        notes.insert(0, f"Left out: {runs} on an instance that was edited and run again: {_names(outdated)}.")
    return Comparison(solvers, trials, faults, tuple(notes))


def _outdated(records: Sequence[Record]) -> set[tuple[str, str]]:
    """The instances whose path held another content at a later run."""
    in_order = [record.job.instance for record in sorted(records, key=lambda record: record.started)]
    latest = {(instance.name, instance.path): instance.key for instance in in_order}
    return {instance.key for instance in in_order} - set(latest.values())


def _names(instances: Iterable[tuple[str, str]]) -> str:
    names = sorted({printable(name) for name, _ in instances})
    return ", ".join(names[:_NAMES_IN_A_NOTE]) + (", ..." if len(names) > _NAMES_IN_A_NOTE else "")


def _without_repeats(records: Sequence[Record]) -> tuple[list[Record], int]:
    """The first record of each job, unless a later one is wrong."""
    kept: dict[object, Record] = {}
    for record in records:
        if record.job.key not in kept or record.outcome.status is Status.WRONG:
            kept[record.job.key] = record
    return list(kept.values()), len(records) - len(kept)


def _labels(names: Mapping[Key, str], reserved: str | None = None) -> dict[Key, str]:
    """Distinct printable names: a second 'chs' becomes 'chs #2'."""
    labels: dict[Key, str] = {}
    taken = {reserved}
    for key, name in names.items():
        label, rank = printable(name), 1
        while label in taken:
            rank += 1
            label = f"{printable(name)} #{rank}"
        taken.add(label)
        labels[key] = label
    return labels


def _common_trials(labelled: Iterable[tuple[str, Record]], solvers: Sequence[str], edited: bool) -> tuple[Trial, ...]:
    grid: dict[tuple[tuple[str, str], int], dict[str, Record]] = defaultdict(dict)
    for solver, record in labelled:
        grid[record.job.instance.key, record.job.seed][solver] = record
    complete = sorted(cell for cell, runs in grid.items() if len(runs) == len(solvers))
    if not complete:
        since = " since it was last edited" if edited else ""
        raise CampaignError(f"no instance was run by all the solvers{since}: choose some with --only")
    seeds = Counter(instance for instance, _ in complete)
    labels = _labels({instance: instance[0] for instance in seeds})
    trials = []
    for instance, seed in complete:
        runs = grid[instance, seed]
        best = min(runs.values(), key=_merit)
        trials.append(
            Trial(labels[instance], best.job.instance, seed, 1 / seeds[instance], runs | {VIRTUAL_BEST: best})
        )
    return tuple(trials)


def _merit(run: Record) -> tuple[bool, bool, int, float]:
    return not run.solved, not run.has_solution, run.loss or 0, run.charged_seconds


def _notes(solvers: Sequence[str], trials: Sequence[Trial], runs: int, repeated: int) -> Iterable[str]:
    if left_out := runs - len(trials) * len(solvers):
        yield f"Left out: {counted(left_out, 'run')} on an instance and seed that not every solver has run."
    if repeated:
        yield f"Left out: {counted(repeated, 'record')} of a job that is already recorded."
    instances = {trial.instance.key for trial in trials}
    uses = Counter(name for name, _ in instances)
    if namesakes := [instance for instance in instances if uses[instance[0]] > 1]:
        yield f"Different files have the same name, and each counts: {_names(namesakes)}."
    limits = {solver: trials[0].runs[solver].job.limits for solver in solvers}
    if len(set(limits.values())) > 1:
        yield f"The limits differ: {'; '.join(f'{solver} has {limit}' for solver, limit in limits.items())}."
    for solver in solvers:
        versions = dict.fromkeys(printable(trial.runs[solver].job.entrant.version) for trial in trials)
        if len(versions) > 1:
            yield f"The runs of {solver} come from {len(versions)} versions of the solver."
