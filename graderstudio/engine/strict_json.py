"""JSON as the standard has it: no NaN, no code fences."""

import json
from typing import Any, NoReturn


def parse_json(text: str) -> Any:
    """Return the JSON value. Raise ValueError for anything else, however deeply it nests."""
    try:
        return json.loads(text, parse_constant=_refuse)
    except RecursionError:
        raise ValueError("it nests too deeply") from None


def _refuse(constant: str) -> NoReturn:
    raise ValueError(f"{constant} isn't allowed in JSON")
