"""The ways in which the solver is run on a problem, and what comes back."""

import random
from dataclasses import dataclass, field

SEARCHES = ("mac", "steady", "learning", "lp", "btd", "cores", "local", "lns", "lists", "sat", "lattice", "pairs")
HEURISTICS = "chs mab-chs mab-vh frba pareto wdeg-cacd abs ibs chb crbs brelaz random"
VALUE_HEURISTICS = "min max random rotate activity impact bivs"


@dataclass(frozen=True)
class Run:
    settings: dict  # arguments of the solver's `Settings`
    turn: int | None = None  # the work of one turn, if it is shortened so that every search takes part
    workers: int = 1
    verifies: bool = False  # every learnt clause is held to a known solution
    is_frugal: bool = False  # the budgets of loading run out at random, as they do on huge instances
    is_public: bool = False  # through `xcsp_solver.solve`, with real processes and so not reproducible

    @property
    def is_default(self):
        return self == Run({"seed": self.settings["seed"]})

    def __str__(self):
        changed = {name: setting for name, setting in vars(self).items() if setting != getattr(Run, name, None)}
        return " ".join(f"{name}={setting}" for name, setting in {**changed.pop("settings", {}), **changed}.items())


@dataclass
class Answer:
    """Costs and bounds are negated when maximising. A solution of a CSP costs 0."""

    is_complete: bool = False
    values: list | None = field(default=None, repr=False)
    cost: int | None = None
    bound: int | None = None
    count: int = 0
    refusal: str | None = None
    error: str | None = None
    is_stuck: bool = False
    comments: list = field(default_factory=list, repr=False)
    searches: set = field(default_factory=set, repr=False)  # that have had a turn


def choose_runs(problem, seed):
    r = random.Random(seed)
    heuristic = r.choice(HEURISTICS.split())

    def run(settings, **options):
        level = r.choice(({}, {}, *({"presolve": level} for level in ("off", "safe", "full"))))
        return Run({"seed": seed, **level, **settings}, is_frugal=r.random() < 0.25, **options)

    if problem.counts:
        return [run({"count": True}), run({"count": True, "heuristic": heuristic})]
    shares = {f"auto.{name}": r.choice(("0.1", "1", "30")) for name in (*SEARCHES, "split")} | {
        "learning.reduction": "20"
    }
    runs = [
        run({"parameters": shares}, turn=r.choice((300, 3000, 30_000)), workers=r.choice((1, 1, 1, 1, 1, 2, 3, 4, 8))),
        run({"search": "learning", "parameters": {"auto.lp": r.choice(("0", "30"))}}, turn=3000, verifies=True),
    ]
    if problem.objective:
        runs.append(run({"search": "learning", "parameters": {"auto.learning": "0.01", "auto.cores": "30"}}, turn=3000))
    else:
        runs.append(run({"search": "learning", "parameters": {"auto.learning": "0.01"}}, turn=3000, verifies=True))
    named = {"heuristic": heuristic, "value_heuristic": r.choice(VALUE_HEURISTICS.split())}
    runs.append(run(r.choice(({}, {"search": r.choice(("mac", "btd", "learning")), **named}))))
    if r.random() < 0.1:
        runs.append(Run({"seed": seed}, turn=3000, workers=r.choice((2, 3)), is_public=True))
    return runs
