"""Calls a function of the user's source, and describes what came of it."""

import json
import sys
from types import ModuleType
from typing import Any

FILENAME = "<your code>"
_MESSAGE_LENGTH = 500


class Runner:
    """Holds one source, which is run as a module on the first request."""

    def __init__(self, source: str, reply_bytes: int) -> None:
        self._source = source
        self._reply_bytes = reply_bytes
        self._module: ModuleType | None = None

    def answer(self, request: dict[str, Any]) -> bytes:
        """Call the requested function, and return the encoded reply, whatever the function does."""
        try:
            function = getattr(self._loaded_module(), request["function"])
            value = function(*request["arguments"])
        except BaseException as error:
            return encode({"id": request["id"], "raised": _describe(error)})
        try:
            return self._bounded(encode({"id": request["id"], "value": value}))
        except Exception as error:
            return encode({"id": request["id"], "unsendable": _message(error)})

    def _loaded_module(self) -> ModuleType:
        if self._module is None:
            module = ModuleType("grader")
            # Dataclasses and pydantic look a class's module up by name.
            sys.modules["grader"] = module
            exec(compile(self._source, FILENAME, "exec"), vars(module))
            self._module = module
        return self._module

    def _bounded(self, reply: bytes) -> bytes:
        if len(reply) >= self._reply_bytes:
            raise ValueError("it is too large")
        return reply


def encode(reply: dict[str, Any]) -> bytes:
    return json.dumps(reply, ensure_ascii=False, default=_to_json).encode(errors="replace")


def _to_json(value: Any) -> Any:
    """Return the JSON form of numpy's values, dates, decimals and fractions."""
    for conversion in ("tolist", "isoformat", "__float__"):
        if hasattr(value, conversion):
            return getattr(value, conversion)()
    raise TypeError(f"it holds a value of type {type(value).__name__}")


def _describe(error: BaseException) -> dict[str, Any]:
    """Return an exception as the fields of `failures.Raised`."""
    missing_module = error.name if isinstance(error, ModuleNotFoundError) else None
    return {
        "type": "MemoryError" if isinstance(error, MemoryError) else type(error).__name__,
        "message": _message(error),
        "line": _line(error),
        "module": missing_module or "",
    }


def _message(error: BaseException) -> str:
    try:
        return str(error)[:_MESSAGE_LENGTH]
    except Exception:
        return ""


def _line(error: BaseException) -> int | None:
    """Return the deepest line of the user's own source in the traceback, if any."""
    if isinstance(error, SyntaxError) and error.filename == FILENAME:
        return error.lineno
    line = None
    trace = error.__traceback__
    while trace:
        if trace.tb_frame.f_code.co_filename == FILENAME:
            line = trace.tb_lineno
        trace = trace.tb_next
    return line
