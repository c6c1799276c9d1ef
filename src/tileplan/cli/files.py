"""Write the files that ``-o`` names. A file is written whole or not at all, and never replaces an input.

The parameter `inputs` lists the files that were read: first the level or sketch, and then the rule files.
"""

import os
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from tileplan.errors import UsageError
from tileplan.reading.files import STANDARD_INPUT


def get_output_path(output: str | None) -> Path | None:
    """Return the path that ``-o`` names, or None for standard output."""
    return None if output is None or Path(output) == Path("-") else Path(output)


def check_not_an_input(target: Path, inputs: Sequence[str]) -> None:
    """Raise a UsageError if the target is the same file as one of the inputs."""
    for index, path in enumerate(inputs):
        with suppress(OSError):
            input_stat = os.fstat(0) if path == STANDARD_INPUT else Path(path).stat()
            if target.is_file() and os.path.samestat(input_stat, target.stat()):
                what = "is the level that was read" if index == 0 else "holds the rules that were read"
                raise UsageError(f"will not overwrite {target}: it {what}")


def check_writable(target: Path) -> None:
    """Raise a UsageError if the target cannot be written. Call this before long work that would be lost."""
    folder = target.resolve().parent
    if target.exists():
        is_writable = os.access(target, os.W_OK)
    else:
        is_writable = folder.is_dir() and os.access(folder, os.W_OK)
    if not is_writable:
        reason = "Permission denied" if folder.is_dir() else "No such folder"
        raise UsageError(f"cannot write {target}: {reason}")


def save(files: Mapping[Path, str], inputs: Sequence[str]) -> None:
    """Write each text to its path. Regular files are all written under temporary names, and then renamed."""
    temporaries: dict[Path, Path] = {}
    path = Path()
    try:
        for path, text in files.items():
            check_not_an_input(path, inputs)
            if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
                # Renaming cannot replace a device or a pipe, so write to it directly.
                # For a folder or a read-only file, this write raises the error to report.
                path.write_bytes(text.encode())
                continue
            target = path.resolve()
            temporaries[target] = temporary = target.with_name(f".tileplan-{os.urandom(8).hex()}")
            with temporary.open("xb") as file:
                file.write(text.encode())
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
        for path, temporary in temporaries.items():
            temporary.replace(path)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for temporary in temporaries.values():
            with suppress(OSError):
                temporary.unlink()


def save_in_folder(folder: Path, files: Mapping[str, str], inputs: Sequence[str]) -> None:
    """Make a folder if it is missing, and save each text in it under its name."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot make the folder {folder}: {error.strerror}") from None
    save({folder / name: text for name, text in files.items()}, inputs)
