"""The JSON Schema of a line of an eval's data."""

from graderstudio.api.shapes import Json

_TEXT = {"type": "string"}
_OBJECTS = {"type": "array", "items": {"type": "object"}}


def _object(properties: Json, *, required: list[str]) -> Json:
    return {"type": "object", "properties": properties, "required": required}


_FUNCTION = _object({"name": _TEXT, "arguments": _TEXT}, required=["name", "arguments"])
_TOOL_CALL = _object(
    {"type": {**_TEXT, "enum": ["function"]}, "function": _FUNCTION, "id": _TEXT},
    required=["type", "function", "id"],
)
_MESSAGE = _object(
    {
        "role": {**_TEXT, "enum": ["assistant"]},
        "content": {"type": ["string", "array", "null"]},
        "refusal": {"type": ["boolean", "null"]},
        "tool_calls": {"type": ["array", "null"], "items": _TOOL_CALL},
        "function_call": {**_FUNCTION, "type": ["object", "null"]},
    },
    required=["role"],
)
_CHOICE = _object(
    {"message": _MESSAGE, "finish_reason": _TEXT}, required=["index", "message", "finish_reason"]
)
_SAMPLE = _object(
    {
        "model": _TEXT,
        "choices": {"type": "array", "items": _CHOICE},
        "output_text": _TEXT,
        "output_json": {"type": "object"},
        "output_tools": _OBJECTS,
        "output_reasoning_summary": {"type": ["string", "null"]},
        "output_audio": {"type": ["object", "null"]},
        "input_tools": _OBJECTS,
    },
    required=["model", "choices"],
)


def line_schema(item_schema: Json, *, with_sample: bool) -> Json:
    properties = {"item": item_schema or {"type": "object"}}
    if with_sample:
        properties["sample"] = _SAMPLE
    return _object(properties, required=list(properties))
