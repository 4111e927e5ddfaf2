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
        r"""A template's warnings, without taking the braces of `\p{L}` for a mistyped variable."""
        return Template(re.sub(r"\\[pPN]\{", "", self)).warnings()

    def filled(self, fill: Callable[[Variable], str]) -> str:
        """The pattern with each variable replaced by `fill(variable)`."""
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
    def _check_pattern(cls, pattern: Pattern) -> Pattern:
        if not pattern:
            raise ValueError("Type a pattern. An empty one matches every answer.")
        # Each variable adds a group when it is filled in as one, unless it is inside [brackets].
        plain = compile_pattern(pattern.filled(lambda _: "(?:x)"))
        captured = compile_pattern(pattern.filled(lambda _: "(x)"))
        if captured.groups - plain.groups != len(pattern.variables):
            raise ValueError("A column can't stand inside [square brackets] in a pattern.")
        return pattern

    @field_validator("flags")
    @classmethod
    def _check_flags(cls, flags: str) -> str:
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
    def _drop_unused_reference(self) -> Self:
        """Clear the reference if the pattern doesn't use it, so that no column is asked for."""
        if _EXPECTED not in self.config.pattern.variables:
            object.__setattr__(self, "reference", Template())  # The model is frozen.
        return self

    def score(self, grading: Grading) -> Score:
        row = grading.row
        source = self.config.pattern.filled(lambda variable: self._pattern_for(variable, row))
        found = search(source, row.render(self.input), self.config.flags)
        if found is None:
            return Score(0.0, f"Nothing in the answer matches {quote(self.config.pattern)}.")
        matched = quote(found) if found else "the answer"
        return Score(1.0, f"The pattern matches {matched}.")

    def _pattern_for(self, variable: Variable, row: RowView) -> str:
        """A group that matches the variable's value as plain text, or any of the right answers."""
        if variable == _EXPECTED:
            texts = self.filled_references(row)
        elif text := as_text(row.read(variable)):
            texts = [text]
        else:
            message = f"{variable} is empty in this row, so the pattern is incomplete."
            raise GradingError(ErrorKind.BAD_DATA, message)
        alternatives = "|".join(map(literal, texts))
        return f"(?:{alternatives})"
