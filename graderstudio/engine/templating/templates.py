"""Text with `{{ variables }}` in it. Substitution is one pass, so braces in data stay text."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from graderstudio.engine.templating.variables import Variable, parse_variable

# Only braces around something that starts like a name count, so that an example of JSON in a
# prompt, such as {{"score": 1}}, is left alone. A quoted key may itself hold braces.
_PLACEHOLDER = re.compile(r"""\{\{\s*+([^\W\d](?:\["(?:[^"\\\n]|\\.)*+"\]|[^{}\n])*+)\s*+\}\}""")
_SINGLE_BRACES = re.compile(r"(?<![{\\])\{\s*+([^\W\d][\w.]*+)\s*+\}(?!\})")
_UNCLOSED = re.compile(r"\{\{\s*+((?:item|sample)\b[\w.]*)")


class Template(str):
    """A string that knows its variables. As a field's type, it is checked on validation."""

    @cached_property
    def parts(self) -> tuple[str | Variable, ...]:
        """The literal text and the variables, in order. Raises ValueError for a bad variable."""
        parts: list[str | Variable] = []
        # Splitting alternates between literal text and what stands between the braces.
        for index, text in enumerate(_PLACEHOLDER.split(self)):
            is_variable = index % 2 == 1
            if text:
                parts.append(parse_variable(text) if is_variable else text)
        return tuple(parts)

    @property
    def variables(self) -> list[Variable]:
        return [part for part in self.parts if isinstance(part, Variable)]

    def warnings(self) -> Iterator[str]:
        """Yield a warning wherever text looks meant as a variable, but will be sent as it is."""
        literals = [part for part in self.parts if isinstance(part, str)]
        for text in literals:
            for name in _SINGLE_BRACES.findall(text):
                path = name if name.startswith(("item.", "sample.")) else f"item.{name}"
                yield f"{{{name}}} in single braces stays as text. Did you mean {{{{ {path} }}}}?"
            for name in _UNCLOSED.findall(text):
                yield f"{{{{ {name} has no closing }}}}, so it stays as text."

    @classmethod
    def of(cls, pieces: Iterable[str]) -> "Template":
        """Join templates and plain strings. Braces in the plain ones stay text."""
        pieces = list(pieces)
        parts: list[str | Variable] = []
        for piece in pieces:
            parts += piece.parts if isinstance(piece, Template) else [piece]
        joined = cls("".join(pieces))
        joined.parts = tuple(parts)  # Set here, so that the joined text is never parsed.
        return joined

    @classmethod
    def checked(cls, text: str) -> "Template":
        """Return a template that is already parsed. Raise ValueError for a bad variable."""
        template = cls(text)
        _ = template.parts
        return template

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        text = core_schema.str_schema(coerce_numbers_to_str=True)
        return core_schema.no_info_after_validator_function(cls.checked, text)


def as_text(value: Any) -> str:
    """Return a value as it appears in a prompt: text as it is, anything else as JSON."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
