"""Finds keys pasted into a definition. They are never stored, so can't be shared by mistake."""

import re
from typing import Any

_CREDENTIAL = re.compile(
    r"(.*[-_])?(api[-_]?key|authorization|secret|password|(access|auth|api)[-_]?token)", re.I
)


def is_credential(key: str, value: Any) -> bool:
    """Whether a field holds text under a name such as `api_key` or `password`."""
    return isinstance(value, str) and bool(_CREDENTIAL.fullmatch(key))


def without_credentials(value: Any) -> Any:
    """Return a copy of a JSON value without its credentials, at any depth."""
    if isinstance(value, dict):
        return {
            key: without_credentials(member)
            for key, member in value.items()
            if not is_credential(key, member)
        }
    if isinstance(value, list):
        return [without_credentials(member) for member in value]
    return value
