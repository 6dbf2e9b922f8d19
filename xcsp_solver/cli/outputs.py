"""The files that a command writes, none of which may be one that it reads."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from xcsp_solver.campaign.text import printable


def _identity(file: Path | int) -> object:
    """Equal for all the names and links of a file. None for a terminal or a pipe, which loses nothing."""
    try:
        status = os.stat(file)
    except OSError:
        return None if isinstance(file, int) else os.path.realpath(file)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


class Inputs:
    def __init__(self, files: Iterable[Path | int], role: str) -> None:
        """Paths or descriptors. `role` is what an error calls one of them."""
        self._identities = set(map(_identity, files)) - {None}
        self._role = role

    def spare(self, output: Path) -> None:
        # The folders on the way may be made later, as in new/../input.xml.
        if not self._identities.isdisjoint(map(_identity, (output, Path(os.path.realpath(output))))):
            raise click.ClickException(f"'{printable(output)}' is {self._role}, and is not overwritten")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Makes its folder, and explains a fault in one line."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise click.ClickException(f"cannot write '{printable(path)}': {error.strerror}") from None
