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

_MAX_QUOTED_TEXTS = 3
_MAX_QUOTE_LENGTH = 60


class AnswerCheck(Spec):
    """A check that reads only the answer."""

    input: TextToCheck = ANSWER


class AnswerComparison(Comparison):
    """A comparison whose columns default to the answer and the expected answer."""

    input: TextToCheck = ANSWER
    reference: Reference = EXPECTED

    def best_score(self, row: RowView, compare: Callable[[str, str], Score]) -> Score:
        """The highest score that `compare(answer, reference)` gives for any right answer."""
        references = self.filled_references(row)
        answer = row.render(self.input)
        scores = (compare(answer, reference) for reference in in_time(references))
        return max(scores, key=lambda score: score.value)


class YesOrNo(Spec):
    """A mixin for a kind that scores only 0 or 1, so that its form has no pass mark."""

    pass_threshold: Annotated[float | None, Ui("hidden")] = None

    @property
    def is_yes_or_no(self) -> bool:
        return True


def comparable(text: str, case_sensitive: bool) -> str:
    """Normalise a text for comparison, and fold its case unless case matters.

    An accented letter is then the same, whether it was stored as one character or two.
    """
    return unicodedata.normalize("NFC", text if case_sensitive else text.casefold())


def quote_some(texts: Sequence[str], conjunction: str = "and") -> str:
    """Quote the first few texts and count the rest: `“a”, “b”, “c” and 4 more`."""
    phrases = [quote(text, _MAX_QUOTE_LENGTH) for text in texts[:_MAX_QUOTED_TEXTS]]
    if len(texts) > _MAX_QUOTED_TEXTS:
        phrases.append(f"{len(texts) - _MAX_QUOTED_TEXTS:,} more")
    return listing(phrases, conjunction)
