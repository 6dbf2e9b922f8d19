"""The bytes of an instance, which several processes read, though a pipe gives them only once."""

import io
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, BinaryIO, TypeVar

from xcsp_parser.errors import InputError
from xcsp_parser.source import open_source

Read = TypeVar("Read")


class Source:
    """Made before the workers are forked. It never waits for input: the first worker does, and keeps a copy."""

    def __init__(self, path: str, model_options: tuple[str, ...] | None = None) -> None:
        """With `model_options`, the path is that of a pycsp3 model, whose instance comes once as a stream does."""
        self.path, self._model_options = path, model_options
        self._folder: tempfile.TemporaryDirectory[str] | None = None  # for pycsp3 to write in
        self._file: IO[bytes] | None = None  # held open, so that it may be moved or deleted meanwhile
        self._stamp: tuple[int, int] | None = None  # of a regular file
        with suppress(OSError):  # reading will say what is wrong with the path; a run can do without a copy
            if model_options is not None:
                self._folder = tempfile.TemporaryDirectory()
            if path != "-" and model_options is None and os.path.isfile(path):
                self._file = io.FileIO(path)
                self._stamp = _stamp_of(self._file)
            else:
                self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 - until `close`

    @property
    def is_stored(self) -> bool:
        """Then any process can read it. Of a stream, ask only before or after its first reading."""
        return self._file is not None and os.fstat(self._file.fileno()).st_size > 0

    def read(self, reader: Callable[[BinaryIO], Read]) -> Read:
        if self._file is not None and self.is_stored:
            return reader(io.BufferedReader(_Cursor(self._file.fileno())))
        with open_source(self.path if self._model_options is None else self._compiled(self._model_options)) as stream:
            copy = None if self._stamp else self._file
            return reader(stream if copy is None else io.BufferedReader(_Copying(stream, copy)))

    def _compiled(self, options: tuple[str, ...]) -> str:
        from xcsp_solver.run.models import compile_model

        if self._folder is None:
            raise InputError("the model cannot be compiled: no temporary folder can be written")
        return compile_model(self.path, options, self._folder.name)

    def read_again(self, reader: Callable[[BinaryIO], Read]) -> Read:
        if self._file is None or not self.is_stored:
            raise InputError("no copy of the input could be kept")
        if self._stamp not in (None, _stamp_of(self._file)):
            raise InputError("the file has changed")
        return self.read(reader)

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
        if self._folder is not None:
            self._folder.cleanup()


def _stamp_of(file: IO[bytes]) -> tuple[int, int]:
    status = os.fstat(file.fileno())
    return status.st_size, status.st_mtime_ns


class _Cursor(io.RawIOBase):
    """A position of its own in a file, since forks share that of a descriptor."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._position = descriptor, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        origins = {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: os.fstat(self._descriptor).st_size}
        self._position = origins[whence] + offset
        return self._position

    def readinto(self, buffer: Any) -> int:
        data = os.pread(self._descriptor, len(buffer), self._position)
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


class _Copying(io.RawIOBase):
    """Writes down what is read. A copy that does not fit on its disk is left empty."""

    def __init__(self, stream: BinaryIO, copy: IO[bytes]) -> None:
        self._stream, self._copy, self._is_whole = stream, copy, True

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        if self._is_whole:
            try:
                self._is_whole = self._copy.write(data) == len(data)
            except OSError:
                self._is_whole = False
            if not self._is_whole:
                self._copy.truncate(0)
        return len(data)
