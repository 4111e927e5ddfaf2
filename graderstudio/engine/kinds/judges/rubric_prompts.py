"""The prompt that a rubric becomes.

The criteria come last, after the graded text, and pass or fail is asked as yes or no. Small
models that are asked the other way round give every row the same verdict.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from graderstudio.common.wording import listing
from graderstudio.engine.kinds.judges.rubric_parts import USUAL_DESCRIPTIONS, Shown
from graderstudio.engine.replies import match_label
from graderstudio.engine.templating.fences import fence_rule, fenced
from graderstudio.engine.templating.messages import Audio, ContentPart, PromptMessage
from graderstudio.engine.templating.templates import Template

if TYPE_CHECKING:
    from graderstudio.engine.kinds.judges.rubric import Rubric


def rubric_prompt(rubric: "Rubric", tag: str) -> list[PromptMessage]:
    """The system and user messages, with the graded text fenced in `tag`."""
    instructions = Template.of(_instructions(rubric, tag))
    text = Template.of(_columns_and_criteria(rubric, tag))
    media = []
    for column in rubric.show:
        if column.kind != "text":
            media += _media(column)
    return [
        PromptMessage.model_construct(role="system", content=instructions),
        PromptMessage.model_construct(role="user", content=[*media, text] if media else text),
    ]


def _instructions(rubric: "Rubric", tag: str) -> Iterator[str]:
    """Yield the parts of the system message.

    A template is yielded on its own: inside an f-string, its variables would become plain text.
    """
    if rubric.task.strip():
        yield "You are grading: "
        yield rubric.task
    else:
        yield "You are a grader."
    yield f"\n{fence_rule(tag)}"

    meanings = [
        f"\n- {word}: {level.description}"
        for word, level in zip(rubric.words, rubric.levels, strict=True)
        if level.description and level.description not in USUAL_DESCRIPTIONS
    ]
    if meanings:
        yield "\n\nVerdicts:"
        yield from meanings

    for example in rubric.examples:
        yield "\n\n"
        yield from fenced("Example", example.text, tag)
        yield f"Reason: {example.reason}\n" if example.reason else ""
        verdict = match_label(example.verdict, rubric.words) or example.verdict
        yield f"Verdict: {verdict}"


def _columns_and_criteria(rubric: "Rubric", tag: str) -> Iterator[str]:
    """Yield the parts of the user message: the text columns, the criteria, then the question."""
    for column in rubric.show:
        if column.kind == "text":
            yield from fenced(column.label, column.value, tag)

    choices = listing(rubric.words, "or")
    is_pass_fail = rubric.scale == "pass_fail"
    if len(rubric.criteria) == 1:
        yield "\n"
        yield rubric.criteria[0].description
        yield " Yes or no?" if is_pass_fail else f"\nWhich verdict fits: {choices}?"
        return

    for number, criterion in enumerate(rubric.criteria, 1):
        yield f"\n{number}. {criterion.name}: "
        yield criterion.description
    question = "Is each one met" if is_pass_fail else "Which verdict fits each one"
    yield f"\n\nTake these criteria in turn. {question}: {choices}?"


def _media(column: Shown) -> list[Template | ContentPart]:
    """The message parts for an image or audio column: its label, then its content."""
    if column.kind == "image":
        part = ContentPart(type="input_image", image_url=column.value)
    else:
        audio = Audio(data=column.value, format=Template("wav"))
        part = ContentPart(type="input_audio", input_audio=audio)
    return [Template.of([f"{column.label}:"]), part]
