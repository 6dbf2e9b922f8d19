"""Compiled code on disk. A file that is damaged or cannot be written only costs a compilation."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

FOLDER_VARIABLE = "XCSP_SOLVER_CACHE"
CHECKSUM_BYTES = 16


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        yield Path(chosen)
    elif base := os.environ.get("XDG_CACHE_HOME"):
        yield Path(base, "xcsp-solver")
    elif (home := os.path.expanduser("~")) != "~":
        yield Path(home, ".cache", "xcsp-solver")
    with contextlib.suppress(OSError):
        user = os.getuid() if hasattr(os, "getuid") else 0
        shared = Path(tempfile.gettempdir(), f"xcsp-solver-{user}")
        with contextlib.suppress(FileExistsError):
            shared.mkdir(mode=0o700)
        if shared.lstat().st_uid == user:  # the cache is executed, so another user's folder is not trusted
            yield shared


@cache
def folders() -> tuple[Path, ...]:
    """Where to look, in order. New code goes to the first one that can be written."""
    return tuple(_candidates())


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.blake2b(name.encode() + content, digest_size=CHECKSUM_BYTES).digest()


def read(name: str) -> bytes | None:
    for folder in folders():
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            if stored[:CHECKSUM_BYTES] == _checksum(name, stored[CHECKSUM_BYTES:]):
                return stored[CHECKSUM_BYTES:]
    return None


def write(name: str, content: bytes) -> None:
    for folder in folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            partial = folder / f"{name}.{os.urandom(6).hex()}.partial"
            partial.write_bytes(_checksum(name, content) + content)
            partial.replace(folder / name)  # atomic, so that several first runs can write at once
            return


def cached(name: str, make: Callable[[], bytes]) -> bytes:
    content = read(name)
    if content is None:
        content = make()
        write(name, content)
    return content
