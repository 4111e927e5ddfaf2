"""`phrases`: does the answer start with, end with, include or avoid some phrases?"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated, Literal

from pydantic import Field

from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import (
    AnswerCheck,
    CaseSensitive,
    YesOrNo,
    comparable,
    some,
)
from graderstudio.engine.kinds.checks.limits import in_time
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui
from graderstudio.engine.strict_json import parse_json
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.engine.tokens import tokenize

RULES = {
    "contains_all": "Contains all of the phrases",
    "contains_any": "Contains at least one of them",
    "contains_none": "Contains none of them",
    "starts_with": "Starts with one of them",
    "ends_with": "Ends with one of them",
}
Rule = Literal["contains_all", "contains_any", "contains_none", "starts_with", "ends_with"]

_VERBS = {"starts_with": ("starts with", "start with"), "ends_with": ("ends with", "end with")}


class Phrases(YesOrNo, AnswerCheck):
    title = "Required or banned phrases"
    summary = "The answer includes, avoids, starts with or ends with phrases that you list."
    starter = {"rule": "contains_any", "phrases": ["thank you", "thanks"]}

    rule: Annotated[Rule, Ui(choices=RULES)] = Field(title="It passes when the text")
    phrases: list[Template] = Field(
        title="Phrases",
        description="One a line. A line can be a column that holds a phrase or a list of them.",
        min_length=1,
    )
    case_sensitive: CaseSensitive = False
    whole_words: bool = Field(
        True, title="Whole words only", description="“Hi” isn't found in “This”."
    )
    separator: Annotated[str | None, Ui(advanced=True, placeholder="For example |")] = Field(
        None,
        title="Several phrases in one cell, separated by",
        description='A list such as ["refund", "receipt"] needs no separator.',
    )

    def score(self, grading: Grading) -> Score:
        phrases = self._phrases(grading.row)
        answer = self._plain(grading.row.render(self.input))
        is_there = {text: self._appears(self._plain(text), answer) for text in in_time(phrases)}
        found = [text for text in phrases if is_there[text]]
        missing = [text for text in phrases if not is_there[text]]
        outcomes = {"contains_all": not missing, "contains_none": not found}
        return Score(float(outcomes.get(self.rule, bool(found))), self._explain(found, missing))

    def _phrases(self, row: RowView) -> list[str]:
        texts = [text for line in self.phrases for text in _read_line(line, row)]
        if self.separator:
            texts = [piece for text in texts for piece in text.split(self.separator)]
        phrases = list(dict.fromkeys(filter(None, map(str.strip, texts))))
        if not phrases and self.rule != "contains_none":
            raise GradingError(ErrorKind.BAD_DATA, "This row has no phrases to look for.")
        return phrases

    def _plain(self, text: str) -> str:
        """Neither a line break nor a curly apostrophe hides a phrase."""
        return " ".join(comparable(text, self.case_sensitive).replace("’", "'").split())

    def _appears(self, phrase: str, answer: str) -> bool:
        return any(
            not self.whole_words
            or not (_splits_a_word(answer, start) or _splits_a_word(answer, start + len(phrase)))
            for start in in_time(self._starts(phrase, answer))
        )

    def _starts(self, phrase: str, answer: str) -> Iterator[int]:
        earliest = max(len(answer) - len(phrase), 0) if self.rule == "ends_with" else 0
        end = len(phrase) if self.rule == "starts_with" else len(answer)
        while (start := answer.find(phrase, earliest, end)) >= 0:
            yield start
            earliest = start + 1

    def _explain(self, found: list[str], missing: list[str]) -> str:
        does, do = _VERBS.get(self.rule, ("contains", "contain"))
        if not found and not missing:
            return "This row has no phrases to avoid."
        if found and not (self.rule == "contains_all" and missing):
            return f"The answer {does} {some(found)}."
        return f"The answer doesn't {do} {some(missing, 'or')}."


def _read_line(line: Template, row: RowView) -> list[str]:
    """A column may hold a list of phrases. What is typed in the form is one phrase."""
    text = row.render(line)
    with suppress(ValueError):
        if line.variables and isinstance(value := parse_json(text), list | None):
            return [as_text(member) for member in value or [] if member is not None]
    return [text]


def _splits_a_word(text: str, position: int) -> bool:
    pair = text[max(position - 1, 0) : position + 1]
    return len(pair) == 2 and all(map(tokenize, pair)) and len(tokenize(pair)) == 1
