"""The group of all commands."""

import signal
from importlib import import_module

import click

from xcsp_solver import __version__
from xcsp_solver.run.signals import STOPPING_SIGNALS

COMMANDS = ("solve", "check", "info", "heuristics", "compile", "batch", "report")


class Commands(click.Group):
    """Imports only the command that runs. Arguments that name none go to `solve`."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return getattr(import_module(f"xcsp_solver.cli.{cmd_name}"), cmd_name) if cmd_name in COMMANDS else None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in (*COMMANDS, "--help", "-h", "--version"):
            args = ["solve", *args]
        if args[:1] != ["solve"]:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, STOPPING_SIGNALS)
        return super().parse_args(ctx, args)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, message="%(prog)s %(version)s")
def command() -> None:
    """A solver for XCSP3 instances.

    `xcsp-solver FILE [OPTIONS]` solves one; `xcsp-solver solve --help` lists the options.
    """
