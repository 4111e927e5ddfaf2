"""JSON kept as text.

PostgreSQL's jsonb sorts keys and rewrites numbers. Both change what a prompt says, so the same
row would be graded differently on the two databases.
"""

import json
from typing import Any

from django.db import models

from graderstudio.common.storable import storable

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode


def dump_json(value: Any) -> str:
    """Return compact JSON, with anything that a database couldn't store replaced."""
    try:
        text = _encode(value)
        text.encode()
    except ValueError:  # NaN, or a lone surrogate.
        return _encode(storable(value))
    return _encode(storable(value)) if "\\u0000" in text else text


class JSONText(models.Field):
    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *context: object) -> Any:
        return None if value is None else json.loads(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else dump_json(value)
