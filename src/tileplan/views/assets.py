"""The styles, scripts and templates that lie beside the views, and the data that goes into them."""

import json
from pathlib import Path


def read_asset(name: str, beside: str = __file__) -> str:
    return Path(beside).with_name(name).read_text(encoding="utf-8")


def to_script_json(value: object) -> str:
    """JSON for a script element, which no text of a user's can end."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
