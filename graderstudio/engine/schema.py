"""The JSON Schema of a grader definition, for editors and other programs."""

from functools import cache
from typing import Any

from pydantic.json_schema import models_json_schema

from graderstudio.engine.kinds import KINDS


@cache
def definition_schema() -> dict[str, Any]:
    """Return a schema with one alternative for each kind, told apart by `type`."""
    references, shared = models_json_schema([(kind, "validation") for kind in KINDS.values()])
    choices = [
        {**references[kind, "validation"], "properties": {"type": {"const": name}}}
        for name, kind in KINDS.items()
    ]
    return {"title": "Grader", "oneOf": choices, **shared}
