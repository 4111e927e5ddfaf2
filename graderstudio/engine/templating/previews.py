"""A template filled in piece by piece, so that a page can mark what came from the row."""

from dataclasses import dataclass

from graderstudio.engine.errors import AnswerFaultError, GradingError
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.engine.templating.variables import Variable


@dataclass(frozen=True, slots=True)
class Piece:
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
    pieces: list[Piece]
    tip: str = ""
    is_media: bool = False

    @property
    def text(self) -> str:
        return "".join(piece.text for piece in self.pieces)


def preview_section(title: str, template: Template, row: RowView) -> Section:
    """Fill in a template from a row. A variable that can't be read is marked, and never raises."""
    return Section(title, [_piece(part, row) for part in template.parts])


def _piece(part: str | Variable, row: RowView) -> Piece:
    if isinstance(part, str):
        return Piece(part)
    try:
        return Piece(as_text(row.read(part)), str(part))
    except GradingError as error:
        return Piece(part.placeholder, str(part), str(error))
    except AnswerFaultError as fault:
        advice = "That is this row's own fault. If every row has it, check what is being read."
        return Piece(part.placeholder, str(part), f"{fault} {advice}")
