"""`multi`: several graders, combined by a formula."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any

from pydantic import Field, PlainValidator, ValidationInfo, field_validator

from graderstudio.common.wording import figure, listing, quote
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.grader import grade_row
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.formulas import NAME, Formula, names_in, parse_formula
from graderstudio.engine.results import Result, Score
from graderstudio.engine.spec import Path, Range, Spec, Ui
from graderstudio.engine.templating.previews import Section
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.validation import parse_spec


def _parse_part(definition: Any) -> Spec:
    if isinstance(definition, dict) and definition.get("type") == "multi":
        raise ValueError(
            "A multi grader can't hold another. Move that one's parts up into this one."
        )
    return parse_spec(definition)


AnyKind = Annotated[Spec, PlainValidator(_parse_part, json_schema_input_type=dict[str, Any])]
"""A grader of whichever kind its `type` names, other than `multi`."""


class Multi(Spec):
    title = "Several checks in one"
    summary = "Combines several checks into one score, by weights or by a formula."
    starter = {
        "graders": {
            "contains": {
                "type": "string_check",
                "input": "{{ sample.output_text }}",
                "operation": "ilike",
                "reference": "{{ expected }}",
            },
            "similar": {
                "type": "text_similarity",
                "input": "{{ sample.output_text }}",
                "reference": "{{ expected }}",
                "evaluation_metric": "fuzzy_match",
            },
        },
        "calculate_output": "(1 * contains + 1 * similar) / 2",
        "pass_threshold": 0.5,
    }

    graders: Annotated[dict[str, AnyKind], Ui("parts")] = Field(
        title="Checks", min_length=1, max_length=50
    )
    calculate_output: str = Field(
        title="Formula",
        description="The weights above write this. It can use + - * / ^, min, max, abs, floor, "
        "ceil, exp, sqrt and log.",
    )
    range: Annotated[Range | None, Ui("range", advanced=True)] = Field(
        None, title="Scores run from"
    )

    @field_validator("graders", mode="before")
    @classmethod
    def _key_by_name(cls, graders: Any) -> Any:
        """Turn a list of graders into a dict, keyed by each one's name."""
        if not isinstance(graders, list):
            return graders
        names = [part.get("name") if isinstance(part, dict) else None for part in graders]
        all_named = all(isinstance(name, str) for name in names)
        if not all_named or len(set(names)) < len(names):
            raise ValueError(
                "In a list, each grader needs a name of its own for the formula to use."
            )
        return dict(zip(names, graders, strict=True))

    @field_validator("calculate_output")
    @classmethod
    def _check_formula(cls, text: str, info: ValidationInfo) -> str:
        mistakes = []
        try:
            parse_formula(text)
        except ValueError as error:
            mistakes.append(str(error))
        if "graders" in info.data:  # It is absent if it failed its own validation.
            mistakes.extend(_unknown_name_mistakes(text, info.data["graders"]))
        if mistakes:
            raise ValueError(" ".join(mistakes))
        return text

    @cached_property
    def formula(self) -> Formula:
        return parse_formula(self.calculate_output)

    @property
    def score_range(self) -> tuple[float, float]:
        low, high = self.range or (0.0, 1.0)
        return low, high

    @property
    def models(self) -> list[tuple[str, str]]:
        return [model for part in self.graders.values() for model in part.models]

    @property
    def embeds(self) -> list[tuple[str, str]]:
        return [model for part in self.graders.values() for model in part.embeds]

    @property
    def runs_code(self) -> bool:
        return any(part.runs_code for part in self.graders.values())

    def warnings(self) -> Iterator[tuple[Path, str]]:
        yield from super().warnings()
        for key in self.graders.keys() - set(names_in(self.calculate_output)):
            yield ("calculate_output",), f"The formula doesn't use {quote(key)}."
        top_scores = {key: part.score_range[1] for key, part in self.graders.items()}
        with suppress(GradingError):
            best = self.formula.evaluate(top_scores)
            if self.range is None and best > 1:
                message = f"The formula can reach {figure(best)}. Say so here, for the charts."
                yield ("range",), message

    def preview(self, row: RowView) -> list[Section]:
        return [
            replace(section, title=f"{key}: {section.title}")
            for key, part in self.graders.items()
            for section in part.preview(row)
        ]

    def score(self, grading: Grading) -> Score:
        """Grade every part, then apply the formula. An error in any part is the row's error."""
        results = {
            key: grade_row(part, grading.row, grading.tools) for key, part in self.graders.items()
        }
        for result in results.values():
            grading.calls += result.details.get("calls", ())
        details = {"parts": [_part_details(key, result) for key, result in results.items()]}
        for key, result in results.items():
            if result.error_kind:
                raise GradingError(ErrorKind(result.error_kind), f"{key}: {result.error}", details)

        scores = {key: result.score for key, result in results.items() if result.score is not None}
        try:
            value = self.formula.evaluate(scores)
        except GradingError as error:
            raise GradingError(error.kind, str(error), details) from None
        breakdown = listing(f"{key} scored {figure(score)}" for key, score in scores.items())
        return Score(value, f"{breakdown}, which makes {figure(value)}.", details)


def _unknown_name_mistakes(formula: str, graders: dict[str, Spec]) -> Iterator[str]:
    unknown = [name for name in names_in(formula) if name not in graders]
    if not unknown:
        return
    yield (
        f"The formula uses {listing(map(quote, unknown))}, "
        f"but the checks are called {listing(map(quote, graders))}."
    )
    if not all(NAME.fullmatch(key) for key in graders):
        yield "A name in a formula can have only letters, digits and _, so rename them."


def _part_details(key: str, result: Result) -> dict[str, Any]:
    verdict = "Not graded" if result.score is None else figure(result.score)
    return {
        "name": key,
        "verdict": verdict,
        "score": result.score,
        "reason": result.error or result.reason,
    }
