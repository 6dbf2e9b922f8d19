"""Options that several commands share."""

import click

from xcsp_solver.cli.quantities import Duration, Memory


def _as_mapping(context: click.Context, parameter: click.Parameter, settings: tuple[str, ...]) -> dict[str, str]:
    for setting in settings:
        if "=" not in setting:
            raise click.BadParameter(f"{setting!r} is not of the form NAME=VALUE.")
    return dict(setting.split("=", 1) for setting in settings)


timeout_option = click.option(
    "--timeout", type=Duration(), envvar=["TIMELIMIT", "TIMEOUT"], help="Wall clock: seconds, or such as 90s, 1m, 2h."
)
memory_option = click.option(
    "--memory-limit", type=Memory(), envvar="MEMLIMIT", help="Resident memory: MiB, or such as 500M, 2G."
)
parameters_option = click.option(
    "--param",
    "parameters",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_as_mapping,
    help="Set a parameter; `xcsp-solver heuristics` lists them.",
)
