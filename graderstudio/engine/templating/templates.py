"""Text with `{{ variables }}` in it. Substitution is one pass, so braces in data stay text."""

import json
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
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
        pieces = enumerate(_PLACEHOLDER.split(self))
        return tuple(parse_variable(text) if odd % 2 else text for odd, text in pieces if text)

    @property
    def variables(self) -> list[Variable]:
        return [part for part in self.parts if isinstance(part, Variable)]

    def warnings(self) -> Iterator[str]:
        """Text that will be sent as it stands, though it looks meant as a variable."""
        for text in (part for part in self.parts if isinstance(part, str)):
            for name in _SINGLE_BRACES.findall(text):
                path = name if name.startswith(("item.", "sample.")) else f"item.{name}"
                yield f"{{{name}}} in single braces stays as text. Did you mean {{{{ {path} }}}}?"
            for name in _UNCLOSED.findall(text):
                yield f"{{{{ {name} has no closing }}}}, so it stays as text."

    @classmethod
    def of(cls, pieces: Iterable[str]) -> "Template":
        """Join templates and plain strings. Braces in the plain ones stay text."""
        pieces = list(pieces)
        joined = cls("".join(pieces))
        nested = (piece.parts if isinstance(piece, Template) else [piece] for piece in pieces)
        joined.parts = tuple(chain.from_iterable(nested))
        return joined

    @classmethod
    def checked(cls, text: str) -> "Template":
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
    """How a value appears in a prompt: text as it is, anything else as JSON."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
