"""`math_match`: is the answer mathematically the same as the expected one?"""

from typing import Annotated

from graderstudio.common.wording import listing, quote
from graderstudio.engine.errors import AnswerFaultError, ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.references import Comparison
from graderstudio.engine.results import Score
from graderstudio.engine.sandbox import CodeError
from graderstudio.engine.sandbox.programs import program
from graderstudio.engine.spec import Ui

_TIME_LIMIT_SECONDS = 30


class MathMatch(Comparison):
    title = "Same math"
    summary = "The answer equals the expected number or expression, however it is written."
    starter = {"input": "{{ sample.output_text }}", "reference": "{{ expected }}"}

    pass_threshold: Annotated[float | None, Ui("hidden")] = None

    @property
    def is_yes_or_no(self) -> bool:
        return True

    @property
    def runs_code(self) -> bool:
        """It needs the sandbox: SymPy evaluates what it reads, and some expressions never end."""
        return True

    def score(self, grading: Grading) -> Score:
        references = self.references(grading.row)
        outcome = _compare(grading, grading.row.render(self.input), references)
        if "unreadable" in outcome:
            message = f"The expected answer {quote(outcome['unreadable'])} can't be read as math."
            raise GradingError(ErrorKind.BAD_DATA, message)
        if "found" not in outcome:
            raise AnswerFaultError("The answer has no number or expression that can be read.")
        opening = f"The answer gives {quote(outcome['found'])}"
        if match := outcome["match"]:
            return Score(1, f"{opening}, which equals {quote(match)}.")
        expected = listing(map(quote, references), "or")
        return Score(0, f"{opening}, which doesn't equal {expected}.")


def _compare(grading: Grading, answer: str, references: list[str]) -> dict[str, str]:
    source = program("compare_math")
    try:
        reply = grading.sandbox.call(
            source, "compare", answer, references, seconds=_TIME_LIMIT_SECONDS
        )
    except CodeError as error:
        raise error.about("Comparing the math") from None
    return dict(reply.value)
