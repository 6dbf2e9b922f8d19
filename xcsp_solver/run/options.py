"""What a run is asked to do."""

from dataclasses import dataclass, field

from xcsp_solver.search.settings import Settings


@dataclass(frozen=True)
class Request:
    path: str  # "-" for standard input
    settings: Settings = field(default_factory=Settings)
    timeout: float | None = None  # seconds of wall clock
    memory_limit: int | None = None  # MiB, for all the processes together
    cores: int = 1
    witness_path: str | None = None  # an answer whose solution no learnt nogood may exclude
