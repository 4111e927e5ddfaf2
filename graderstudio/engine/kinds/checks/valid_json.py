"""`valid_json`: is the answer JSON and, if there is a schema, of the right shape?"""

import json
from typing import Annotated, Any

from pydantic import Field, field_validator

from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerCheck, YesOrNo
from graderstudio.engine.kinds.checks.json_values import AllowFence, answer_json, load_json
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui

_MAX_FAULTS = 3


class ValidJson(YesOrNo, AnswerCheck):
    title = "Valid JSON"
    summary = "The answer is JSON that a program can read, and fits a JSON Schema if you give one."

    json_schema: Annotated[Any, Ui("json")] = Field(
        None,
        title="JSON Schema",
        description="The keys and types that the answer must have. If empty, any JSON passes.",
    )
    allow_fence: AllowFence = False

    @field_validator("json_schema")
    @classmethod
    def _parse_schema(cls, value: Any) -> Any:
        """Accept a schema as data or as JSON text. A blank one is no schema."""
        if value is None or not str(value).strip():
            return None
        from graderstudio.engine.kinds.checks.schemas import check_schema

        try:
            text = value if isinstance(value, str) else json.dumps(value)
            schema = load_json(text)
        except ValueError as error:
            raise ValueError(f"The schema isn't valid JSON: {error}.") from None
        check_schema(schema)
        return schema

    def score(self, grading: Grading) -> Score:
        value = answer_json(grading.row.render(self.input), self.allow_fence)
        if self.json_schema is None:
            return Score(1.0, "The answer is valid JSON.")
        from graderstudio.engine.kinds.checks.schemas import violations

        if faults := violations(self.json_schema, value, _MAX_FAULTS):
            return Score(0.0, " ".join(["The answer doesn't fit the schema.", *faults]))
        return Score(1.0, "The answer is valid JSON and fits the schema.")
