"""Find the static encodings."""

import os

# A wheel carries the encodings inside the package. A checkout keeps them at its top.
_IN_WHEEL = os.path.join(os.path.dirname(__file__), "encodings")
_IN_CHECKOUT = os.path.join(os.path.dirname(__file__), "..", "..", "encodings")


def encoding(name: str) -> str:
    folder = _IN_WHEEL if os.path.isdir(_IN_WHEEL) else _IN_CHECKOUT
    with open(os.path.join(folder, name), encoding="utf-8") as file:
        return file.read()
