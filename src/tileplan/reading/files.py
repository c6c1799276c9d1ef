"""Find level files, and read bytes within the size limit."""

import os
import sys
from collections.abc import Iterator

from tileplan.errors import LevelError
from tileplan.reading.limits import MAX_FILE_BYTES

STANDARD_INPUT = "-"

_PACKAGE = os.path.dirname(os.path.dirname(__file__))


def read_bytes(path: str) -> bytes:
    """The start of a file: enough to tell whether it is over the limit, and no more."""
    try:
        if path == STANDARD_INPUT:
            return sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
        with open(path, "rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise LevelError("no such file") from None
    except IsADirectoryError:
        raise LevelError("this is a folder, and one file is needed") from None
    except (OSError, ValueError) as error:
        raise LevelError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None


def check_size(data: bytes) -> bytes:
    if len(data) > MAX_FILE_BYTES:
        raise LevelError(f"the file is larger than the limit of 1 MB ({MAX_FILE_BYTES:,} bytes)")
    return data


def list_files(folder: str) -> Iterator[str]:
    """The files in a folder and its subfolders, by name, without hidden ones."""

    def refuse(error: OSError) -> None:
        raise LevelError(f"{error.filename} cannot be read: {error.strerror}")

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (os.path.join(parent, name) for name in sorted(names) if not name.startswith("."))


def find_data_folder(name: str) -> str:
    """A wheel carries these folders inside the package. A checkout keeps them at its top."""
    in_wheel = os.path.join(_PACKAGE, name)
    return in_wheel if os.path.isdir(in_wheel) else os.path.join(_PACKAGE, "..", "..", name)


def read_encoding(name: str) -> str:
    with open(os.path.join(find_data_folder("encodings"), name), encoding="utf-8") as file:
        return file.read()
