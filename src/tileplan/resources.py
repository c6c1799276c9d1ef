"""Find the static encodings."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries the encodings inside the package. A checkout keeps them at its top.
_FOLDER = _PACKAGE / "encodings" if (_PACKAGE / "encodings").is_dir() else _PACKAGE.parents[1] / "encodings"


def encoding(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")
