"""The protocols of the papers."""

from dataclasses import dataclass, fields, replace
from typing import Any

from xcsp_solver.heuristics.parameters import unknown
from xcsp_solver.search.mac import LEAPS
from xcsp_solver.search.settings import Settings, SettingsError


@dataclass(frozen=True)
class Preset:
    summary: str
    settings: Settings


def _protocol(summary: str, heuristic: str, parameters: dict[str, str], **changes: Any) -> Preset:
    plain = Settings(
        search="mac",
        heuristic=heuristic,
        value_heuristic="min",
        last_conflict=0,
        solution_saving=False,
        ties="order",
        restarts="geometric",
        restart_cutoff="100",
        restart_factor=1.1,
        restart_unit="backtracks",
        parameters={LEAPS.name: "off", **parameters},
    )
    return Preset(summary, replace(plain, **changes))


PRESETS = {
    "habet-terrioux-2018": _protocol("CHS with α0 = 0.4", "chs", {"chs.alpha": "0.4"}),
    "habet-terrioux-2021": _protocol(
        "CHS with α0 = 0.1, or 0.4 when optimising", "chs", {"abs.decay": "untouched", "abs.probing": "off"}
    ),
    "cherif-2020": _protocol(
        "MAB-CHS with training, inside last conflict",
        "mab-chs",
        {},
        last_conflict=1,
        restart_cutoff="50",
        restart_factor=1.05,
    ),
    "li-yin-li-2021": _protocol(
        "FRBA with fast restarts and LC-5",
        "frba",
        {"last-conflict.form": "history", "failure.count-forced": "off"},
        last_conflict=5,
        ties="random",
        restart_cutoff="10",
        restart_unit="conflicts",
    ),
    "li-li-2018": _protocol(
        "ParetoHeu over ABS and dom/wdeg, with probing and fast restarts",
        "pareto:abs,dom/wdeg",
        {"abs.probing": "on"},
        value_heuristic="activity",
        ties="random",
        restart_cutoff="3n",
        restart_unit="conflicts",
    ),
}


def apply_preset(name: str, settings: Settings) -> Settings:
    """Fill in what the settings leave open."""
    if name not in PRESETS:
        raise SettingsError(str(unknown("preset", name, PRESETS)))
    preset, blank = PRESETS[name].settings, Settings()
    names = [field.name for field in fields(Settings)]
    filled = {key: getattr(preset, key) for key in names if getattr(settings, key) == getattr(blank, key)}
    if settings.conflict_ordering:
        filled.pop("last_conflict", None)
    return replace(settings, **{**filled, "parameters": {**preset.parameters, **settings.parameters}})
