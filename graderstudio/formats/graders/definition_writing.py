"""Writes definitions as JSON or YAML, in a form that `definitions` reads back the same."""

import json
from typing import Any

DOCUMENT_TYPES = {"json": "application/json", "yaml": "application/yaml"}


def write_document(value: Any, extension: str) -> str:
    if extension == "json":
        return json.dumps(value, indent=2, ensure_ascii=False) + "\n"
    import yaml

    return yaml.safe_dump(value, sort_keys=False, allow_unicode=True, width=100)
