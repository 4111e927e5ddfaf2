"""`exact_match`: is the answer the expected text, give or take case, spaces and punctuation?"""

from pydantic import Field

from graderstudio.common.wording import quote
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import (
    AnswerComparison,
    CaseSensitive,
    YesOrNo,
    comparable,
    quote_some,
)
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Part

# Dropping these would make -5 the same as 5, and 1.5 the same as 15.
_PART_OF_A_NUMBER = r"(?<=\d)[.,:/](?=\d)|(?<!\w)[-.](?=\.?\d)"


class ExactConfig(Part):
    case_sensitive: CaseSensitive = True
    trim_whitespace: bool = Field(True, title="Ignore spaces at the start and the end")
    collapse_whitespace: bool = Field(
        False,
        title="Ignore extra spaces between words",
        description="Any run of spaces and line breaks counts as one space.",
    )
    ignore_punctuation: bool = Field(
        False,
        title="Ignore punctuation",
        description="“Yes!” matches “Yes”. Marks that belong to a number, as in -1.5, still count.",
    )

    def normalise(self, text: str) -> str:
        """Remove from a text the differences that these settings ignore."""
        import regex

        text = comparable(text, self.case_sensitive)
        if self.ignore_punctuation:
            text = regex.sub(rf"(?!{_PART_OF_A_NUMBER})\p{{P}}", "", text)
        if self.collapse_whitespace:
            text = regex.sub(r"\s+", " ", text)
        return text.strip() if self.trim_whitespace else text


class ExactMatch(YesOrNo, AnswerComparison):
    title = "Exact match"
    summary = "The answer is the expected text. Case, spaces and punctuation can be ignored."
    starter = {"config": {"case_sensitive": False}}

    config: ExactConfig = Field({}, validate_default=True)

    def score(self, grading: Grading) -> Score:
        references = self.references(grading.row)
        answer = grading.row.render(self.input)
        normalised = self.config.normalise(answer)
        for reference in references:
            if self.config.normalise(reference) == normalised:
                return Score(1.0, f"The answer matches {quote(reference)}.")
        return Score(0.0, f"The answer is {quote(answer)}, not {quote_some(references, 'or')}.")
