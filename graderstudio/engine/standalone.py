"""A grader as an object, for use in a program of one's own."""

from collections.abc import Mapping
from typing import Any, Protocol, Self

from graderstudio.engine.grader import grade_row
from graderstudio.engine.grading import Tools
from graderstudio.engine.models import ChatModel, Embedder
from graderstudio.engine.results import Result
from graderstudio.engine.sandbox import Sandbox
from graderstudio.engine.templating.rows import row_from_arguments
from graderstudio.engine.validation import parse_spec


class Models(ChatModel, Embedder, Protocol):
    """What `graderstudio.providers.connect` returns."""


class Grader:
    """Grades rows by one definition.

    It is safe to share between threads. Close it, or use `with`, if it runs Python.
    """

    def __init__(self, definition: Mapping[str, Any], *, models: Models | None = None) -> None:
        self._spec = parse_spec(dict(definition))
        self._sandbox = Sandbox()
        self._tools = Tools(chat=models, embedder=models, sandbox=self._sandbox)

    def grade(
        self, item: Mapping[str, Any] | None = None, sample: str | Mapping[str, Any] | None = None
    ) -> Result:
        """Grade one row.

        `item` holds the row's columns. `sample` is the answer's text, or its fields, such as
        `output_text`.
        """
        return grade_row(self._spec, row_from_arguments(item or {}, sample), self._tools)

    def close(self) -> None:
        self._sandbox.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
