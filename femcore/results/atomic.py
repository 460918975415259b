"""Writing a file whole or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from femcore.errors import ResultFileError


def _refusal(path: Path, cause: OSError | str) -> ResultFileError:
    if isinstance(cause, OSError):
        cause = os.strerror(cause.errno).lower() if cause.errno else str(cause)
    return ResultFileError(
        f"Cannot write {path}: {cause}. Choose a file in a writable folder with free space."
    )


def _create_beside(path: Path) -> tuple[Path, Path]:
    """The file that ``path`` stands for once links are followed, and a new empty file in the same folder."""
    try:
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise _refusal(path, "it is a folder")
        if target.exists() and not target.is_file():
            raise _refusal(path, "it is not an ordinary file")
        if target.exists() and not os.access(target, os.W_OK):
            raise _refusal(path, "it is read-only")
        if not target.parent.is_dir():
            raise _refusal(path, f"there is no folder {path.parent}")
        scratch = target.with_name(f".femcore-{secrets.token_hex(6)}.part")
        scratch.touch(exist_ok=False)
    except OSError as error:
        raise _refusal(path, error) from error
    return target, scratch


def require_writable(path: Path) -> None:
    """Raise ResultFileError now if ``path`` could not be written later. Nothing is left on disk."""
    _create_beside(path)[1].unlink()


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file that becomes ``path`` at the end of the block. An earlier one stays intact until all of the new
    one is on disk."""
    target, scratch = _create_beside(path)
    try:
        with scratch.open("r+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # there may be no earlier file
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise _refusal(path, error) from error
    finally:
        scratch.unlink(missing_ok=True)


def write_whole(path: Path, content: bytes | memoryview) -> None:
    """Put ``content`` at ``path``, whole or not at all."""
    with whole_file(path) as file:
        file.write(content)
