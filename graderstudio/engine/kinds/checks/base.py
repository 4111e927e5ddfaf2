"""What the checks share: their usual columns, and how they compare and name texts."""

import unicodedata
from collections.abc import Callable, Sequence
from typing import Annotated

from pydantic import Field

from graderstudio.common.wording import listing, quote
from graderstudio.engine.kinds.checks.limits import in_time
from graderstudio.engine.kinds.references import Comparison, Reference, TextToCheck
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Spec, Ui
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template

ANSWER = Template("{{ sample.output_text }}")
EXPECTED = Template("{{ expected }}")

CaseSensitive = Annotated[
    bool, Field(title="Letter case matters", description="If not, “paris” matches “Paris”.")
]

_MOST_NAMED = 3


class AnswerCheck(Spec):
    input: TextToCheck = ANSWER


class AnswerComparison(Comparison):
    input: TextToCheck = ANSWER
    reference: Reference = EXPECTED

    def best(self, row: RowView, compare: Callable[[str, str], Score]) -> Score:
        """The highest score that `compare(answer, reference)` gives for any right answer."""
        references, answer = self.filled_references(row), row.render(self.input)
        scores = (compare(answer, reference) for reference in in_time(references))
        return max(scores, key=lambda score: score.value)


class YesOrNo(Spec):
    pass_threshold: Annotated[float | None, Ui("hidden")] = None

    @property
    def is_yes_or_no(self) -> bool:
        return True


def comparable(text: str, case_sensitive: bool) -> str:
    """An accented letter is the same letter, whether it is stored as one character or two."""
    return unicodedata.normalize("NFC", text if case_sensitive else text.casefold())


def some(texts: Sequence[str], conjunction: str = "and") -> str:
    """`“a”, “b”, “c” and 4 more`."""
    named = [quote(text, 60) for text in texts[:_MOST_NAMED]]
    others = [f"{len(texts) - len(named):,} more"] if len(texts) > len(named) else []
    return listing([*named, *others], conjunction)
