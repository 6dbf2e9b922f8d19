"""`xcsp-solver help`."""

import click


@click.command()
@click.argument("name", metavar="[COMMAND]", required=False)
@click.pass_context
def help(context: click.Context, name: str | None) -> None:
    """Describe the commands, or one of them."""
    root = context.find_root()
    assert isinstance(root.command, click.Group)
    if name is None:
        click.echo(root.get_help())
    elif command := root.command.get_command(root, name):
        click.echo(command.get_help(click.Context(command, root, name)))
    else:
        raise click.UsageError(f"no command {name!r}; they are {', '.join(root.command.list_commands(root))}")
