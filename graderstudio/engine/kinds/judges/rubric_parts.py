"""The parts that a rubric is made of, and the scales that it can use."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from graderstudio.engine.spec import Part, Ui
from graderstudio.engine.templating.templates import Template


def _require_text(text: Template) -> Template:
    if not text.strip():
        raise ValueError("This can't be left empty.")
    return text


RequiredTemplate = Annotated[Template, AfterValidator(_require_text)]
RequiredText = Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]


# A column that the judge sees. (A docstring on these classes would change the JSON Schema.)
class Shown(Part):
    label: RequiredText = Field(title="Call it")
    value: Annotated[RequiredTemplate, Ui("source")] = Field(title="Column")
    kind: Annotated[
        Literal["text", "image", "audio"],
        Ui(choices={"text": "Text", "image": "Image", "audio": "Audio"}),
    ] = Field("text", title="Holds")


class Criterion(Part):
    name: RequiredText = Field(title="Short name")
    weight: float = Field(1, gt=0, title="Weight")
    description: RequiredTemplate = Field(title="What a good answer does")


class Level(Part):
    label: RequiredText = Field(title="Verdict")
    passes: Annotated[bool, Ui(only_if={"scale": ("labels",)})] = Field(False, title="Passes")
    description: Annotated[str, Ui("long")] = Field("", title="When to give it")


class Example(Part):
    text: Annotated[RequiredText, Ui("long")] = Field(title="The example")
    verdict: RequiredText = Field(title="Right verdict")
    reason: str = Field("", title="Why")


def _levels(*pairs: tuple[str, str]) -> list[dict[str, Any]]:
    return [{"label": label, "description": description} for label, description in pairs]


SCALES = {"pass_fail": "Pass or fail", "one_to_five": "1 to 5", "labels": "My own labels"}

SCALE_PRESETS: dict[str, dict[str, Any]] = {
    "pass_fail": {
        "levels": _levels(("pass", "The criterion is met."), ("fail", "The criterion is not met.")),
        "pass_threshold": 1,
    },
    "one_to_five": {
        "levels": _levels(
            ("1", "Not met at all."),
            ("2", "Mostly not met."),
            ("3", "Partly met, with a gap that matters."),
            ("4", "Met, with small flaws."),
            ("5", "Fully met."),
        ),
        "range": [1, 5],
        "pass_threshold": 4,
    },
    "labels": {
        "levels": [
            {"label": "good", "passes": True, "description": "Ready to send as it is."},
            {"label": "fixable", "passes": False, "description": "Needs a small edit."},
            {"label": "bad", "passes": False, "description": "Must be written again."},
        ],
        "pass_threshold": 1,
    },
}

USUAL_DESCRIPTIONS = {level["description"] for level in SCALE_PRESETS["pass_fail"]["levels"]}
"""The descriptions that the prompt leaves out, as they say no more than "yes" and "no" do."""
