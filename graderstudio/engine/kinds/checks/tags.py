"""`tags`: is the answer laid out as thinking, then a final answer or tool calls?"""

import re
from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from graderstudio.common.wording import count, quote
from graderstudio.engine.errors import AnswerFaultError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerCheck, YesOrNo
from graderstudio.engine.kinds.checks.json_values import load_json
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui


class Tags(YesOrNo, AnswerCheck):
    title = "Think and answer tags"
    summary = "The answer has its thinking in one tag, then its result or tool calls in another."

    require_thinking: bool = Field(True, title="It must start with its thinking")
    allow_tool_calls: bool = Field(
        False,
        title="Tool calls may take the place of the answer",
        description="Each must hold JSON with a “name” and an object of “arguments”.",
    )
    allow_other_text: bool = Field(False, title="There may be text outside the tags")
    think_tag: Annotated[str, Ui(advanced=True)] = Field("think", title="Tag for the thinking")
    answer_tag: Annotated[str, Ui(advanced=True)] = Field("answer", title="Tag for the answer")
    tool_tag: Annotated[str, Ui(advanced=True, only_if={"allow_tool_calls": (True,)})] = Field(
        "tool_call", title="Tag for a tool call"
    )

    @field_validator("think_tag", "answer_tag", "tool_tag")
    @classmethod
    def _bare_name(cls, tag: str) -> str:
        name = tag.strip("<> ")
        if not re.fullmatch(r"[\w:.-]{1,60}", name):
            raise ValueError("A tag's name is one word, such as think or final_answer.")
        return name

    @model_validator(mode="after")
    def _all_differ(self) -> Self:
        if len({self.think_tag, self.answer_tag, self.tool_tag}) < 3:
            raise ValueError("The thinking, the answer and a tool call each need their own tag.")
        return self

    def score(self, grading: Grading) -> Score:
        tags = list(self._section_tags(grading.row.render(self.input)))
        starts_with_thinking = tags[:1] == [self.think_tag]
        if self.require_thinking and not starts_with_thinking:
            return Score(0.0, f"The answer doesn't start with a <{self.think_tag}> section.")

        rest = tags[1:] if starts_with_thinking else tags
        if rest == [self.answer_tag]:
            return Score(1.0, f"The tags are in order, and end with <{self.answer_tag}>.")
        if set(rest) == {self.tool_tag}:
            return Score(1.0, f"The tags are in order, with {count(len(rest), 'valid tool call')}.")

        wanted = f"one <{self.answer_tag}> section"
        if self.allow_tool_calls:
            wanted += f", or only <{self.tool_tag}> sections"
        found = quote(" ".join(f"<{tag}>" for tag in rest)) if rest else "none"
        return Score(0.0, f"It should have {wanted}, but has {found}.")

    def _section_tags(self, text: str) -> Iterator[str]:
        """Yield each section's tag, and raise AnswerFaultError at the first fault.

        Within a section, only its own closing tag counts as a tag.
        """
        names = [self.think_tag, self.answer_tag]
        if self.allow_tool_calls:
            names.append(self.tool_tag)
        alternatives = "|".join(map(re.escape, names))
        opening = re.compile(f"<({alternatives})>")

        position = 0
        while match := opening.search(text, position):
            self._check_outside(text[position : match.start()])
            tag = match[1]
            closing = f"</{tag}>"
            end = text.find(closing, match.end())
            if end < 0:
                raise AnswerFaultError(f"<{tag}> is never closed with {closing}.")
            self._check_inside(tag, text[match.end() : end])
            yield tag
            position = end + len(closing)
        self._check_outside(text[position:])

    def _check_outside(self, text: str) -> None:
        if text.strip() and not self.allow_other_text:
            raise AnswerFaultError(f"The answer has text outside the tags: {quote(text.strip())}.")

    def _check_inside(self, tag: str, text: str) -> None:
        if not text.strip():
            raise AnswerFaultError(f"The <{tag}> section is empty.")
        if tag == self.tool_tag:
            _check_call(text.strip())


def _check_call(text: str) -> None:
    try:
        call = load_json(text)
    except ValueError as error:
        raise AnswerFaultError(f"The tool call {quote(text)} isn't valid JSON: {error}.") from None
    match call:
        case {"name": str(name), "arguments": dict()} if name.strip():
            return
    raise AnswerFaultError(f"The tool call {quote(text)} needs a name and an object of arguments.")
