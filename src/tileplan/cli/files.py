"""Write to the destination that ``-o`` names.

A regular file is written whole or not at all, and never replaces an input. Anything else, such as a pipe or
``/dev/stdout``, is written to directly, since renaming a file cannot replace it.
"""

import errno
import os
import re
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from tileplan.cli.streams import OutputClosed, write_fully
from tileplan.errors import UsageError
from tileplan.reading.files import STANDARD_INPUT

Inputs = Mapping[str, str]
"""The path of each file that a command has read, with the reason why it must not be overwritten.

The reason completes an error message, as in "will not overwrite a.txt: it *is the level that was read*".
"""

_DESCRIPTOR_FOLDER = r"/dev/fd|/proc/{pid}(/task/[0-9]+)?/fd"
_MAX_LINKS = 40


def get_output_path(output: str | None) -> Path | None:
    """Return the path that ``-o`` names, or None for standard output."""
    return None if output is None or Path(output) == Path("-") else Path(output)


def require_file_name(output: str | None) -> None:
    """Raise a UsageError if ``-o`` ends in a slash, which a Path would silently drop."""
    if output and output.endswith(("/", os.sep)):
        raise UsageError(f"cannot write {output}: that names a folder, and a file is needed")


def check_destination(target: Path, inputs: Inputs) -> None:
    """Raise a UsageError if a file cannot or must not be written. Call this before long work."""
    with _report_errors(target):
        try:
            status = target.stat()
        except FileNotFoundError:
            check_folder(Path(os.path.realpath(target)).parent, target)
            return
        if stat.S_ISDIR(status.st_mode):
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        for path, description in inputs.items():
            with suppress(OSError):
                input_status = os.fstat(0) if path == STANDARD_INPUT else os.stat(path)
                if stat.S_ISREG(status.st_mode) and os.path.samestat(input_status, status):
                    raise UsageError(f"will not overwrite {target}: it {description}")
        if _find_descriptor(target) is None and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))


def check_folder(folder: Path, target: Path) -> None:
    """Raise a UsageError, which names the target, unless files can be made in the folder."""
    if not os.path.isdir(folder):
        raise UsageError(f"cannot write {target}: No such folder")
    if not os.access(folder, os.W_OK):
        raise UsageError(f"cannot write {target}: {os.strerror(errno.EACCES)}")


def save(files: Mapping[Path, Iterable[str]], inputs: Inputs) -> None:
    """Write the parts of each text to its path. Regular files get temporary names until all are complete."""
    for path in files:
        check_destination(path, inputs)
    temporaries: dict[Path, Path] = {}
    try:
        for path, parts in files.items():
            with _report_errors(path):
                if (descriptor := _find_descriptor(path)) is not None:
                    _write(os.dup(descriptor), "wb", parts)
                elif path.exists() and not path.is_file():
                    _write(path, "wb", parts)
                else:
                    temporaries[path] = path.resolve().with_name(f".tileplan-{os.urandom(8).hex()}")
                    _write(temporaries[path], "xb", parts)
                    if path.exists():
                        shutil.copymode(path, temporaries[path])
        for path, temporary in temporaries.items():
            with _report_errors(path):
                temporary.replace(path.resolve())
    finally:
        for temporary in temporaries.values():
            with suppress(OSError):
                temporary.unlink()


def make_folder(folder: Path) -> None:
    """Make a folder and its parents if they are missing, or raise a UsageError."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot make the folder {folder}: {error.strerror}") from None


def _write(file: Path | int, mode: str, parts: Iterable[str]) -> None:
    with open(file, mode, buffering=0) as opened:
        for part in parts:
            write_fully(opened, part.encode(errors="backslashreplace"))
        if mode == "xb":  # a new file must be on the disk before it replaces an old one
            os.fsync(opened.fileno())


def _find_descriptor(path: Path) -> int | None:
    """Return the file descriptor of this process that a path such as ``/dev/stdout`` stands for, if any.

    Opening such a path again would empty a file that the shell has opened for appending.
    """
    for descriptor in (1, 2):
        with suppress(OSError):
            status = os.fstat(descriptor)
            # Only regular files are compared. `streams.py` puts /dev/null in the place of a closed stream,
            # and ``-o /dev/null`` must not be taken for that stream.
            if stat.S_ISREG(status.st_mode) and os.path.samestat(status, path.stat()):
                return descriptor
    for _ in range(_MAX_LINKS):
        folder = os.path.realpath(path.parent)
        if path.name.isdecimal() and re.fullmatch(_DESCRIPTOR_FOLDER.format(pid=os.getpid()), folder):
            return int(path.name)
        if not path.is_symlink():
            break
        path = Path(folder, path.readlink())
    return None


@contextmanager
def _report_errors(path: Path) -> Iterator[None]:
    """Turn an OSError from the `with` block into a UsageError that names the path."""
    try:
        yield
    except BrokenPipeError:
        raise OutputClosed from None
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
