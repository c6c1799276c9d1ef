"""Find and read files: a user's files within the size limit, and the data that comes with tileplan."""

import os
import sys
from collections.abc import Iterator
from typing import AnyStr

from tileplan.errors import LevelError
from tileplan.reading.limits import MAX_FILE_BYTES, MEGABYTE

STANDARD_INPUT = "-"
"""The path that stands for standard input."""

_PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__))


def read_bytes(path: str, limit: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's bytes, stopping one byte past the size limit so that `check_size` can refuse it."""
    try:
        if path == STANDARD_INPUT:
            return sys.stdin.buffer.read(limit + 1) if sys.stdin else b""
        with open(path, "rb") as file:
            return file.read(limit + 1)
    except FileNotFoundError:
        raise LevelError("no such file") from None
    except IsADirectoryError:
        raise LevelError("this is a folder, and one file is needed") from None
    except (OSError, ValueError) as error:
        raise LevelError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None


def check_size(data: AnyStr, limit: int = MAX_FILE_BYTES) -> AnyStr:
    """Return the bytes or the text if the length is within the limit. Otherwise raise a LevelError."""
    if len(data) > limit:
        raise LevelError(f"the file is larger than the limit of {limit // MEGABYTE} MB ({limit:,} bytes)")
    return data


def list_files(folder: str) -> Iterator[str]:
    """Yield the paths of the files in a folder, then in its subfolders, each by name. Skip hidden ones."""

    def raise_error(error: OSError) -> None:
        raise LevelError(f"{error.filename} cannot be read: {error.strerror}")

    for parent, folders, names in os.walk(folder, onerror=raise_error):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (os.path.join(parent, name) for name in sorted(names) if not name.startswith("."))


def find_data_folder(name: str) -> str:
    """Return the path of a folder that comes with tileplan, such as "encodings" or "levels".

    A wheel has these folders inside the package. A checkout of the repository has them at its top.
    """
    in_wheel = os.path.join(_PACKAGE_FOLDER, name)
    return in_wheel if os.path.isdir(in_wheel) else os.path.join(_PACKAGE_FOLDER, "..", "..", name)


def read_encoding(name: str) -> str:
    """Return the text of a file in tileplan's folder of ASP encodings, such as ``planning.lp``."""
    with open(os.path.join(find_data_folder("encodings"), name), encoding="utf-8") as file:
        return file.read()
