"""`contains`: does the expected text appear somewhere in the answer?"""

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
from graderstudio.engine.kinds.checks.limits import in_time
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Part


class ContainsConfig(Part):
    case_sensitive: CaseSensitive = True


class Contains(YesOrNo, AnswerComparison):
    title = "Contains the expected text"
    summary = "The expected text appears somewhere in the answer."
    starter = {"config": {"case_sensitive": False}}

    config: ContainsConfig = Field({}, validate_default=True)

    def score(self, grading: Grading) -> Score:
        references = self.filled_references(grading.row)
        answer = comparable(grading.row.render(self.input), self.config.case_sensitive)
        for reference in in_time(references):
            if comparable(reference, self.config.case_sensitive) in answer:
                return Score(1.0, f"The answer contains {quote(reference)}.")
        return Score(0.0, f"The answer doesn't contain {quote_some(references, 'or')}.")
