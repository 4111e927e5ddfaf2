"""The OpenAPI description, made from the table of routes."""

import re
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import JsonSchemaMode, models_json_schema

from graderstudio.api.errors import ErrorBody
from graderstudio.api.routing import ANYONE, Operation
from graderstudio.api.shapes import Json

_MODES: dict[str, JsonSchemaMode] = {
    "body": "validation",
    "form": "validation",
    "return": "serialization",
}
_MEDIA = {"body": "application/json", "form": "multipart/form-data"}

References = dict[tuple[Any, JsonSchemaMode], Json]
"""The `$ref` to each model's schema, by model and mode."""


def description(operations: Sequence[Operation]) -> Json:
    """Return the OpenAPI document for these operations."""
    used = [
        (operation.shapes[name], mode)
        for operation in operations
        for name, mode in _MODES.items()
        if name in operation.shapes
    ]
    references, shared = models_json_schema(
        [*used, (ErrorBody, "serialization")], ref_template="#/components/schemas/{model}"
    )
    paths: dict[str, Json] = {}
    for operation in operations:
        by_method = paths.setdefault(operation.path, {})
        by_method[operation.method.lower()] = _operation(operation, references)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Grader Studio", "version": version("graderstudio")},
        "servers": [{"url": "/v1"}],
        "paths": paths,
        "components": {
            "schemas": shared["$defs"],
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(operation: Operation, references: References) -> Json:
    shapes = operation.shapes
    is_open = operation.role == ANYONE
    described = {
        "summary": operation.summary,
        "description": "Needs no token." if is_open else f"Needs the {operation.role} role.",
        "security": [] if is_open else [{"token": []}],
        "parameters": _parameters(operation),
        "responses": {
            str(operation.status): _response("Done.", shapes.get("return"), references),
            "default": _response("An error.", ErrorBody, references),
        },
    }
    for name in _MEDIA.keys() & shapes.keys():
        content = {_MEDIA[name]: {"schema": references[shapes[name], "validation"]}}
        described["requestBody"] = {"required": True, "content": content}
    return described


def _response(text: str, shape: type[BaseModel] | None, references: References) -> Json:
    if shape is None:
        return {"description": text, "content": {"*/*": {}}}
    schema = references[shape, "serialization"]
    return {"description": text, "content": {"application/json": {"schema": schema}}}


def _parameters(operation: Operation) -> list[Json]:
    query = operation.shapes.get("query")
    fields = query.model_json_schema()["properties"] if query else {}
    in_path = [
        {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
        for name in re.findall(r"{(\w+)}", operation.path)
    ]
    in_query = [{"name": name, "in": "query", "schema": schema} for name, schema in fields.items()]
    return in_path + in_query
