"""What a run is asked to do."""

from dataclasses import dataclass, field

from xcsp_parser.answer import Assignment
from xcsp_solver.search.settings import Settings


@dataclass(frozen=True)
class Request:
    path: str  # "-" for standard input
    settings: Settings = field(default_factory=Settings)
    timeout: float | None = None  # seconds of wall clock
    memory_limit: int | None = None  # MiB, for all the processes together
    cores: int = 1
    witness_path: str | None = None  # an answer whose solution no learnt nogood may exclude
    warm_start: Assignment | None = None
    model_options: tuple[str, ...] | None = None  # for pycsp3, if the path is that of a model
    parent: int | None = None  # the run stops when this process, which started it, is gone

    @property
    def workers(self) -> int:
        """Listing is not shared, nor is counting up to a limit."""
        return 1 if self.settings.count_limit or self.settings.solution_limit != 1 else self.cores
