"""What a campaign runs: each entrant on each instance, with each seed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xcsp_solver.campaign.text import plain_number


@dataclass(frozen=True)
class InstanceFile:
    name: str  # without folder and extensions
    family: str
    path: str
    sha256: str  # empty if the file cannot be read

    @property
    def key(self) -> tuple[str, str]:
        """Leaves the path out, so that a folder can be moved between two runs."""
        return self.name, self.sha256


@dataclass(frozen=True)
class Entrant:
    name: str
    external: bool
    words: tuple[str, ...]  # the command of an external solver, or the options of ours; placeholders are kept
    version: str


@dataclass(frozen=True)
class Limits:
    seconds: float  # of wall clock
    memory_mib: int | None = None
    cores: int = 1

    def __str__(self) -> str:
        memory = f", {self.memory_mib} MiB" if self.memory_mib else ""
        cores = f", {self.cores} cores" if self.cores > 1 else ""
        return f"{plain_number(self.seconds)} s{memory}{cores}"


@dataclass(frozen=True)
class Job:
    instance: InstanceFile
    entrant: Entrant
    limits: Limits
    seed: int

    @property
    def setup(self) -> tuple[object, ...]:
        """Equal for the jobs of one row of a report."""
        return self.entrant.name, self.entrant.external, self.entrant.words, self.limits

    @property
    def key(self) -> tuple[object, ...]:
        return self.setup, self.instance.key, self.seed

    def __str__(self) -> str:
        return f"{self.entrant.name} on {self.instance.name}, seed {self.seed}"


def plan_jobs(instances: Iterable[InstanceFile], entrants: Sequence[Entrant], limits: Limits, seeds: int) -> list[Job]:
    """Entrants take turns, so that half a campaign can be reported, and a slow hour of the machine hits all alike."""
    files = list(instances)
    return [Job(file, entrant, limits, seed) for seed in range(seeds) for file in files for entrant in entrants]
