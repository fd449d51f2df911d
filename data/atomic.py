"""Writing a file so that it is either whole or as it was before."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from data.errors import InputError


@contextmanager
def plain_disk_errors(action: str) -> Iterator[None]:
    """Turn the system's errors into a message that starts `Could not <action>`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Could not {action}: {_cause(error)}") from error


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only once it is whole on disk."""
    # The name is fixed, so that the next write clears up after a process that was killed.
    partial = path.with_name(f".{path.name}.part")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        replace(partial, path)
    finally:
        with suppress(OSError):
            partial.unlink()


def replace(source: Path, target: Path) -> None:
    """Move a file over another, waiting briefly where Windows has the target open for a reader."""
    for _ in range(20):
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(0.05)
    source.replace(target)


def _cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space and try again."
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return (
            "access is denied. Close the file if another program has it open, "
            "or choose a folder that you may write to."
        )
    if isinstance(error, FileExistsError | NotADirectoryError):
        return "a file stands where a folder is needed. Choose another folder."
    if isinstance(error, IsADirectoryError):
        return "a folder stands where a file is needed. Move it, or choose another place."
    return f"{(error.strerror or str(error)).rstrip('.')}."
