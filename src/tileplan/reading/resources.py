"""Find the static encodings and the example levels."""

import os

_PACKAGE = os.path.dirname(os.path.dirname(__file__))


def folder(name: str) -> str:
    """A wheel carries these folders inside the package. A checkout keeps them at its top."""
    in_wheel = os.path.join(_PACKAGE, name)
    return in_wheel if os.path.isdir(in_wheel) else os.path.join(_PACKAGE, "..", "..", name)


def encoding(name: str) -> str:
    with open(os.path.join(folder("encodings"), name), encoding="utf-8") as file:
        return file.read()
