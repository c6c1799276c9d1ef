"""Read the styles, scripts and templates of the web pages, and embed data in them."""

import json
from pathlib import Path


def read_asset(name: str, beside: str = __file__) -> str:
    """Return the text of a style sheet, script or template that is in the same folder as `beside`."""
    return Path(beside).with_name(name).read_text(encoding="utf-8")


def to_script_json(value: object) -> str:
    """Return JSON for a script element. Each ``<`` is escaped, so a user's text cannot close the element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
