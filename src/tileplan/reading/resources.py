"""Find the static encodings."""

import os

# A wheel carries the encodings inside the package. A checkout keeps them at its top.
_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_IN_WHEEL = os.path.join(_PACKAGE, "encodings")
_IN_CHECKOUT = os.path.join(_PACKAGE, "..", "..", "encodings")


def encoding(name: str) -> str:
    folder = _IN_WHEEL if os.path.isdir(_IN_WHEEL) else _IN_CHECKOUT
    with open(os.path.join(folder, name), encoding="utf-8") as file:
        return file.read()
