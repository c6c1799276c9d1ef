"""The styles, scripts and templates that lie beside the views."""

from pathlib import Path


def asset(name: str, beside: str = __file__) -> str:
    return Path(beside).with_name(name).read_text(encoding="utf-8")
