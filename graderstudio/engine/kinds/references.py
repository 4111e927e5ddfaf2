"""The base of the kinds that compare the answer with one or several right answers."""

import ast
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from graderstudio.engine.errors import EngineError, ErrorKind, GradingError
from graderstudio.engine.spec import Part, Spec, Ui
from graderstudio.engine.strict_json import parse_json
from graderstudio.engine.templating.previews import Section, Segment
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template, as_text

TextToCheck = Annotated[Template, Ui("source"), Field(title="Text to check")]
Reference = Annotated[Template, Ui("source"), Field(title="Compare it with")]

_SEPARATOR_TIP = (
    "This looks like several right answers. To count each of them, "
    "type | under “Several right answers, separated by”."
)

EMBEDDING_MODEL_HELP = (
    "Left empty, it is the connection's, or a small model on this machine if there is none. "
    "Type local to always use that one."
)


class ServiceConfig(Part):
    """matchspec's settings that are kept but not obeyed: the key and the wait are the admin's."""

    api_key_env: Annotated[str | None, Ui("hidden")] = None
    timeout_seconds: Annotated[float | None, Ui("hidden")] = None


class Comparison(Spec):
    """A kind that compares a text with a reference, which may list several right answers."""

    input: TextToCheck
    reference: Reference
    reference_separator: Annotated[str | None, Ui(order=2, placeholder="For example |")] = Field(
        None,
        title="Several right answers, separated by",
        description="If one cell lists several right answers, the best match counts.",
    )
    any_reference: Annotated[bool, Ui(advanced=True)] = Field(
        False,
        title="The column holds a list of right answers",
        description='For cells such as ["Paris", "Paris, France"]. The best match counts.',
    )

    def references(self, row: RowView) -> list[str]:
        """The row's right answers: at least one, which is empty only if the cell isn't split."""
        text = row.render(self.reference)
        separator = self.reference_separator
        if not (self.any_reference or separator):
            return [text]
        if self._is_null(text, row):
            text = ""
        references = _read_list(text) if self.any_reference else [text]
        if separator:
            references = [part.strip() for whole in references for part in whole.split(separator)]
        # An empty one comes from a stray separator, and every answer would contain it.
        references = [reference for reference in references if reference]
        if not references:
            raise GradingError(ErrorKind.BAD_DATA, "This row has no right answer to compare with.")
        return references

    def filled_references(self, row: RowView) -> list[str]:
        """The right answers that aren't blank or null. It is an error if there are none."""
        texts = self.references(row)
        references = [text for text in texts if text.strip() and not self._is_null(text, row)]
        if not references:
            message = "This row's expected answer is empty. Fill it in."
            raise GradingError(ErrorKind.BAD_DATA, message)
        return references

    def _is_null(self, text: str, row: RowView) -> bool:
        """Whether the text is how a JSON null was rendered, and not the typed word "null"."""
        if text != "null":
            return False
        return any(row.read(variable) is None for variable in self.reference.variables)

    def preview(self, row: RowView) -> list[Section]:
        sections = super().preview(row)
        try:
            references = self.references(row)
        except EngineError:
            return sections
        if len(references) == 1:
            if " | " in references[0] and sections:
                sections[-1] = replace(sections[-1], tip=_SEPARATOR_TIP)
            return sections
        pieces = [Segment(references[0], "reference")]
        for reference in references[1:]:
            pieces += [Segment("\n"), Segment(reference, "reference")]
        return [*sections, Section(f"Read as {len(references)} right answers", pieces)]


def _read_list(text: str) -> list[str]:
    """The members of a JSON or Python list. Any other text is a list of one."""
    try:
        value: Any = parse_json(text)
    except ValueError:
        value = _parse_python_list(text)
    if not isinstance(value, list):
        return [text]
    return [as_text(member) for member in value if member is not None]


def _parse_python_list(text: str) -> Any:
    """Parse `['Paris', 'Lyon']`, as pandas writes a list into a CSV cell, or return None."""
    text = text.strip()
    if text.startswith("["):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            members = ast.literal_eval(text)
            # Python would read `['Paris' 'Lyon']` as one word, so it must print back the same.
            if repr(members).replace(" ", "") == text.replace(" ", ""):
                return members
    return None
