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
    quote_some,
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

# How a reason words each rule: after "The answer", and after "The answer doesn't".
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
        answer = self._normalise(grading.row.render(self.input))
        found = []
        missing = []
        for phrase in in_time(phrases):
            if self._appears(self._normalise(phrase), answer):
                found.append(phrase)
            else:
                missing.append(phrase)

        if self.rule == "contains_all":
            passes = not missing
        elif self.rule == "contains_none":
            passes = not found
        else:
            passes = bool(found)
        return Score(float(passes), self._explain(found, missing))

    def _phrases(self, row: RowView) -> list[str]:
        """The distinct phrases to look for in this row."""
        texts = [text for line in self.phrases for text in _read_line(line, row)]
        if self.separator:
            texts = [part for text in texts for part in text.split(self.separator)]
        stripped = map(str.strip, texts)
        phrases = [phrase for phrase in dict.fromkeys(stripped) if phrase]
        if not phrases and self.rule != "contains_none":
            raise GradingError(ErrorKind.BAD_DATA, "This row has no phrases to look for.")
        return phrases

    def _normalise(self, text: str) -> str:
        """Normalise a text, so that neither a line break nor a curly apostrophe hides a phrase."""
        text = comparable(text, self.case_sensitive).replace("’", "'")
        return " ".join(text.split())

    def _appears(self, phrase: str, answer: str) -> bool:
        for start in in_time(self._positions(phrase, answer)):
            if not self.whole_words:
                return True
            end = start + len(phrase)
            if not _splits_a_word(answer, start) and not _splits_a_word(answer, end):
                return True
        return False

    def _positions(self, phrase: str, answer: str) -> Iterator[int]:
        """Each index where the phrase starts, in the part of the answer that the rule allows."""
        earliest = max(len(answer) - len(phrase), 0) if self.rule == "ends_with" else 0
        end = len(phrase) if self.rule == "starts_with" else len(answer)
        while (start := answer.find(phrase, earliest, end)) >= 0:
            yield start
            earliest = start + 1

    def _explain(self, found: list[str], missing: list[str]) -> str:
        if not found and not missing:
            return "This row has no phrases to avoid."
        verb, negated_verb = _VERBS.get(self.rule, ("contains", "contain"))
        if not found or (self.rule == "contains_all" and missing):
            return f"The answer doesn't {negated_verb} {quote_some(missing, 'or')}."
        return f"The answer {verb} {quote_some(found)}."


def _read_line(line: Template, row: RowView) -> list[str]:
    """The phrases that one line of the form stands for.

    A column may hold a JSON list of phrases. What is typed in the form is always one phrase.
    """
    text = row.render(line)
    if line.variables:
        with suppress(ValueError):
            value = parse_json(text)
            if value is None:
                return []
            if isinstance(value, list):
                return [as_text(member) for member in value if member is not None]
    return [text]


def _splits_a_word(text: str, position: int) -> bool:
    """Whether the characters on either side of a position belong to one word."""
    pair = text[max(position - 1, 0) : position + 1]
    are_word_characters = len(pair) == 2 and all(map(tokenize, pair))
    # In a script without spaces, such as Chinese, each character is a word of its own.
    return are_word_characters and len(tokenize(pair)) == 1
