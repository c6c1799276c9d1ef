"""Keep a copy of each of the page's drafts on disk.

A browser has separate storage for each port. These copies let a studio on another port offer the same drafts.
A draft's file has two lines of JSON: a summary for the list of recent drafts, and the draft itself. The page
defines both (see storage.js), and the server does not look into them.
"""

import json
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_data_dir

from tileplan.errors import UsageError


def save_draft(draft_id: str, summary: object, draft: object) -> None:
    """Write a draft's file. The old file stays whole if writing fails."""
    path = _find_path(draft_id)
    with _explain_failure("saved"):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor, temporary = tempfile.mkstemp(dir=path.parent)
        try:
            with open(descriptor, "w", encoding="ascii") as file:
                file.write(f"{json.dumps(summary)}\n{json.dumps(draft)}\n")
            os.replace(temporary, path)
        finally:
            Path(temporary).unlink(missing_ok=True)


def load_draft(draft_id: str) -> object:
    """Return the draft that `save_draft` has written."""
    with _explain_failure("read"):
        _, draft = _find_path(draft_id).read_bytes().splitlines()
        return json.loads(draft)


def delete_draft(draft_id: str) -> None:
    """Delete a draft's file, if there is one."""
    with _explain_failure("deleted"):
        _find_path(draft_id).unlink(missing_ok=True)


def list_summaries() -> list[object]:
    """Return the summary of each draft whose file can be read."""
    summaries = []
    for path in _find_folder().glob("*.jsonl"):
        with suppress(OSError, ValueError), path.open("rb") as file:
            summaries.append(json.loads(file.readline()))
    return summaries


def _find_folder() -> Path:
    return Path(
        os.environ.get("TILEPLAN_DRAFTS") or Path(user_data_dir("tileplan", appauthor=False), "drafts")
    )


def _find_path(draft_id: str) -> Path:
    """Return the path of a draft's file. The form of the id keeps a request from naming any other file."""
    if not re.fullmatch("[0-9a-f]{16}", draft_id):
        raise UsageError("a draft's id must be 16 hexadecimal digits")
    return _find_folder() / f"{draft_id}.jsonl"


@contextmanager
def _explain_failure(participle: str) -> Iterator[None]:
    """Turn a failure in the `with` block into a UsageError. `participle` is a word such as ``saved``."""
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "its file is damaged"
        raise UsageError(f"the draft in {_find_folder()} cannot be {participle}: {reason}") from None
