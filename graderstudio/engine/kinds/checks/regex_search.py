"""`regex`: does a pattern match anywhere in the answer?"""

import re
from collections.abc import Callable, Iterator
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from graderstudio.common.wording import quote
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import EXPECTED, AnswerComparison, YesOrNo
from graderstudio.engine.kinds.checks.patterns import compile_pattern, literal, search
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Part, Ui
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.engine.templating.variables import Variable

_EXPECTED = Variable("expected")


class Pattern(Template):
    def warnings(self) -> Iterator[str]:
        r"""The braces of `\p{L}` aren't a mistyped variable."""
        return Template(re.sub(r"\\[pPN]\{", "", self)).warnings()

    def filled(self, fill: Callable[[Variable], str]) -> str:
        return "".join(part if isinstance(part, str) else fill(part) for part in self.parts)


class RegexConfig(Part):
    pattern: Annotated[Pattern, Ui("template")] = Field(
        title="Pattern",
        description="A regular expression. It may match anywhere: put ^ before it and $ after it "
        "to match the whole text. A column's value is matched as plain text.",
    )
    flags: str = Field(
        "",
        title="Flags",
        description="Any of i (ignore letter case), s (a dot also matches a line break) "
        "and m (^ and $ match on every line).",
    )

    @field_validator("pattern")
    @classmethod
    def _compiles(cls, pattern: Pattern) -> Pattern:
        if not pattern:
            raise ValueError("Type a pattern. An empty one matches every answer.")
        plain = compile_pattern(pattern.filled(lambda _: "(?:x)"))
        captured = compile_pattern(pattern.filled(lambda _: "(x)"))
        if captured.groups - plain.groups != len(pattern.variables):
            raise ValueError("A column can't stand inside [square brackets] in a pattern.")
        return pattern

    @field_validator("flags")
    @classmethod
    def _known(cls, flags: str) -> str:
        letters = re.sub(r"[\s,]", "", flags).lower()
        if unknown := letters.strip("ism"):
            raise ValueError(f"{quote(unknown[0])} isn't a flag. Use i, s or m.")
        return letters


class RegexSearch(YesOrNo, AnswerComparison):
    title = "Pattern (regular expression)"
    summary = "The answer holds something of a set shape, such as an order number or a date."
    starter = {"config": {"pattern": r"\d+"}}

    reference: Annotated[Template, Ui("hidden")] = Field(EXPECTED, title="Expected answer")
    config: RegexConfig

    @model_validator(mode="after")
    def _need_no_unused_column(self) -> Self:
        if _EXPECTED not in self.config.pattern.variables:
            object.__setattr__(self, "reference", Template())
        return self

    def score(self, grading: Grading) -> Score:
        source = self.config.pattern.filled(lambda variable: self._any_of(variable, grading.row))
        found = search(source, grading.row.render(self.input), self.config.flags)
        if found is None:
            return Score(0.0, f"Nothing in the answer matches {quote(self.config.pattern)}.")
        return Score(1.0, f"The pattern matches {quote(found) if found else 'the answer'}.")

    def _any_of(self, variable: Variable, row: RowView) -> str:
        if variable == _EXPECTED:
            texts = self.filled_references(row)
        elif text := as_text(row.read(variable)):
            texts = [text]
        else:
            message = f"{variable} is empty in this row, so the pattern is incomplete."
            raise GradingError(ErrorKind.BAD_DATA, message)
        return f"(?:{'|'.join(map(literal, texts))})"
