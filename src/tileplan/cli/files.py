"""Write output files whole or not at all."""

import os
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from tileplan.errors import LevelError, PlanError, UsageError
from tileplan.reading.files import STANDARD_INPUT, check_size, read_bytes
from tileplan.reading.text import decode


def destination(output: str | None) -> Path | None:
    """The file that ``-o`` names, or None for standard output."""
    return None if output is None or Path(output) == Path("-") else Path(output)


def refuse_to_overwrite(target: Path, inputs: Sequence[str]) -> None:
    """`inputs` are the paths of the level and then of the rules."""
    for number, path in enumerate(inputs):
        with suppress(OSError):
            read = os.fstat(0) if path == STANDARD_INPUT else Path(path).stat()
            if target.is_file() and os.path.samestat(read, target.stat()):
                what = "holds the rules that were read" if number else "is the level that was read"
                raise UsageError(f"will not overwrite {target}: it {what}")


def require_a_place(target: Path) -> None:
    """For before long work, whose result would be lost."""
    folder = target.resolve().parent
    if not os.access(target if target.exists() else folder, os.W_OK) or not (
        target.exists() or folder.is_dir()
    ):
        raise UsageError(
            f"cannot write {target}: {'Permission denied' if folder.is_dir() else 'No such folder'}"
        )


def save(files: Mapping[Path, str], inputs: Sequence[str]) -> None:
    """Write every file under a temporary name first, and only then put them in place."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, text in files.items():
            refuse_to_overwrite(path, inputs)
            if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
                # A device or a pipe cannot be replaced. A folder or a read-only file fails here.
                path.write_bytes(text.encode())
                continue
            target = path.resolve()
            drafts[target] = draft = target.with_name(f".tileplan-{os.urandom(8).hex()}")
            with draft.open("xb") as file:
                file.write(text.encode())
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def save_in_folder(folder: Path, files: Mapping[str, str], inputs: Sequence[str]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot make the folder {folder}: {error.strerror}") from None
    save({folder / name: text for name, text in files.items()}, inputs)


def typed(text: str) -> str:
    """With nothing on standard input, ``-`` stands for itself: a square may be called that."""
    return (text == STANDARD_INPUT and _text_of(text)) or text


def plan_given(words: Sequence[str], plan_file: str | None) -> str | None:
    if words and plan_file is not None:
        raise UsageError("give either a plan or --plan-file")
    if plan_file is not None:
        return _text_of(plan_file)
    return typed(" ".join(words)) if words else None


def _text_of(path: str) -> str:
    try:
        return decode(check_size(read_bytes(path)))
    except LevelError as error:
        raise PlanError(f"the plan file {path}: {error}") from None
