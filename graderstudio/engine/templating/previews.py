"""A template filled in segment by segment, so that a page can mark what came from the row."""

from dataclasses import dataclass

from graderstudio.engine.errors import AnswerFaultError, GradingError
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.engine.templating.variables import Variable


@dataclass(frozen=True, slots=True)
class Segment:
    """A stretch of a preview: the template's own text, or the value of `variable`.

    If the variable can't be read, `text` is its placeholder and `problem` says why.
    """

    text: str
    variable: str = ""
    problem: str = ""


@dataclass(frozen=True, slots=True)
class Section:
    """The preview of one template, under a title."""

    title: str
    segments: list[Segment]
    tip: str = ""
    is_media: bool = False

    @property
    def text(self) -> str:
        return "".join(segment.text for segment in self.segments)


def preview_section(title: str, template: Template, row: RowView) -> Section:
    """Fill in a template from a row. A variable that can't be read is marked, and never raises."""
    return Section(title, [_segment(part, row) for part in template.parts])


def _segment(part: str | Variable, row: RowView) -> Segment:
    if isinstance(part, str):
        return Segment(part)
    try:
        return Segment(as_text(row.read(part)), str(part))
    except GradingError as error:
        return Segment(part.placeholder, str(part), str(error))
    except AnswerFaultError as fault:
        advice = "That is this row's own fault. If every row has it, check what is being read."
        return Segment(part.placeholder, str(part), f"{fault} {advice}")
