"""`length`: is the answer neither too short nor too long?"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from graderstudio.common.wording import count
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerCheck, comparable
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui
from graderstudio.engine.tokens import space_out

UNITS = {"words": "Words", "characters": "Characters"}


class Length(AnswerCheck):
    title = "Length"
    summary = "The answer has a number of words or characters within your limits."
    starter = {"minimum": 50, "maximum": 200}

    unit: Annotated[Literal["words", "characters"], Ui(choices=UNITS)] = Field(
        "words", title="Count"
    )
    minimum: int | None = Field(None, ge=0, title="At least")
    maximum: int | None = Field(None, ge=0, title="At most")
    partial_credit: bool = Field(
        False,
        title="Give partial credit outside the limits",
        description="Half the minimum scores 0.5, and so does twice the maximum.",
    )
    pass_threshold: Annotated[float | None, Ui(order=1, only_if={"partial_credit": (True,)})] = (
        Field(None, title="Pass mark", description="1 passes only answers within the limits.")
    )

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if self.minimum is None and self.maximum is None:
            raise ValueError("Give a minimum length, a maximum length or both.")
        if self.maximum is not None and (self.minimum or 0) > self.maximum:
            raise ValueError("The minimum length is more than the maximum. Swap them.")
        return self

    @property
    def is_yes_or_no(self) -> bool:
        return not self.partial_credit

    def score(self, grading: Grading) -> Score:
        length = self._measure(grading.row.render(self.input))
        opening = f"The answer has {count(length, self.unit.removesuffix('s'))}"
        if self.minimum is not None and length < self.minimum:
            credit = length / self.minimum
            fault = f"fewer than the minimum of {self.minimum:,}"
        elif self.maximum is not None and length > self.maximum:
            credit = self.maximum / length
            fault = f"more than the maximum of {self.maximum:,}"
        else:
            return Score(1.0, f"{opening}, which is within the limits.")
        return Score(credit if self.partial_credit else 0.0, f"{opening}, {fault}.")

    def _measure(self, text: str) -> int:
        """The text's length in the chosen unit.

        Words are counted as a person would: “don't” is one, and a dash on its own is none.
        """
        if self.unit == "characters":
            return len(comparable(text.strip(), case_sensitive=True))
        words = space_out(text).split()
        return sum(any(map(str.isalnum, word)) for word in words)
