"""`string_check`: is the answer the expected text, or does it contain it?"""

from typing import Annotated, Literal

from pydantic import Field

from graderstudio.common.wording import quote
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.references import Comparison
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui

OPERATIONS = {
    "ilike": "Contains it, ignoring letter case",
    "like": "Contains it, in the same letter case",
    "eq": "Is exactly the same",
    "ne": "Is not the same",
}


class StringCheck(Comparison):
    title = "Text match"
    summary = "The answer contains the expected text, or is exactly that text."
    starter = {
        "input": "{{ sample.output_text }}",
        "operation": "ilike",
        "reference": "{{ expected }}",
    }

    operation: Annotated[Literal["eq", "ne", "neq", "like", "ilike"], Ui(choices=OPERATIONS)] = (
        Field(title="It passes when the text")
    )
    pass_threshold: Annotated[float | None, Ui("hidden")] = None

    @property
    def is_yes_or_no(self) -> bool:
        return True

    def score(self, grading: Grading) -> Score:
        references = self.references(grading.row)
        match = self._first_match(grading.row.render(self.input), references)
        must_differ = self.operation in ("ne", "neq")
        passes = match is None if must_differ else match is not None
        return Score(float(passes), self._explain(match, references))

    def _first_match(self, answer: str, references: list[str]) -> str | None:
        if self.operation == "ilike":
            answer = answer.casefold()
            return next((text for text in references if text.casefold() in answer), None)
        if self.operation == "like":
            return next((text for text in references if text in answer), None)
        return answer if answer in references else None

    def _explain(self, match: str | None, references: list[str]) -> str:
        contains = self.operation in ("like", "ilike")
        if match == "" and contains:
            return "The expected text is empty, and every answer contains that."
        if match is not None:
            verb = "contains" if contains else "is exactly"
            return f"The answer {verb} {quote(match)}."
        verb = "doesn't contain" if contains else "isn't"
        wanted = " or ".join(quote(text, 60) for text in references[:3])
        others = f", or {len(references) - 3} more" if len(references) > 3 else ""
        return f"The answer {verb} {wanted}{others}."
