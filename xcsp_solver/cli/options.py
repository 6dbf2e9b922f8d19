"""Options that several commands share."""

import click


def _as_mapping(context: click.Context, parameter: click.Parameter, settings: tuple[str, ...]) -> dict[str, str]:
    for setting in settings:
        if "=" not in setting:
            raise click.BadParameter(f"{setting!r} is not of the form NAME=VALUE.")
    return dict(setting.split("=", 1) for setting in settings)


parameters_option = click.option(
    "--param",
    "parameters",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_as_mapping,
    help="Set a parameter; `xcsp-solver heuristics` lists them.",
)
