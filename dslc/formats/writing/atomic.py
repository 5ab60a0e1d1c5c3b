"""A path in, a binary stream out: the file appears whole or stays as it was."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """Write a draft beside `path`, and move it there if the block ends without an exception.

    As with a plain `open`, a link is followed, an old file keeps its permissions, a new one
    gets the umask's, and an OSError names `path`.
    """
    try:
        old_mode = path.stat().st_mode
    except FileNotFoundError:
        old_mode = None
    if old_mode is not None:
        if not stat.S_ISREG(old_mode):  # a pipe or a device must not be replaced
            with path.open("wb") as stream:
                yield stream
            return
        path.open("ab").close()  # a rename alone would overwrite a read-only file

    target = path.resolve()
    draft = target.with_name(f".dslc-{os.urandom(8).hex()}.tmp")
    try:
        stream = draft.open("xb")
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        with stream:
            if old_mode is not None:
                draft.chmod(stat.S_IMODE(old_mode))
            yield stream
        draft.replace(target)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
