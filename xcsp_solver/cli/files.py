"""The FILE of a command that takes an instance or a pycsp3 model."""

import re
from typing import Any

import click
from click.shell_completion import CompletionItem

_PYCSP3_OPTION = re.compile(r"-[a-z]\w+(=.*)?", re.DOTALL)  # with one dash, unlike ours
_KEY = "xcsp_solver.model_options"


def complete_files(context: click.Context, parameter: click.Parameter | None, incomplete: str) -> list[CompletionItem]:
    return [CompletionItem(incomplete, type="file")]


class ModelCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> Any:
        if any(word.endswith(".py") and not word.startswith("-") for word in args):
            ctx.meta[_KEY] = tuple(filter(_PYCSP3_OPTION.fullmatch, args))
            args = [word for word in args if word not in ctx.meta[_KEY]]
        return super().parse_args(ctx, args)


def model_options(file: str) -> tuple[str, ...] | None:
    """Those for pycsp3. None if the file is no model."""
    return click.get_current_context().meta.get(_KEY, ()) if file.endswith(".py") else None
