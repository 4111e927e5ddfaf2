"""Checking a grader, and running it on one sample."""

from time import perf_counter
from typing import Any

from pydantic import BaseModel, Field

from graderstudio.api.definitions import checked_spec, saved_version
from graderstudio.api.errors import ApiError
from graderstudio.api.grading import grade_request
from graderstudio.api.routing import Request
from graderstudio.api.samples import sample_fields
from graderstudio.api.shapes import Failure, Json, Shape
from graderstudio.api.usage import TokenUsage, usage_of
from graderstudio.engine.credentials import without_credentials
from graderstudio.engine.errors import ErrorKind
from graderstudio.engine.results import Result
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import RowView, row_from_arguments
from graderstudio.engine.validation import check
from graderstudio.graders.models import Version

_FLAGS: dict[str, str] = {
    ErrorKind.MISSING_VARIABLE: "invalid_variable_error",
    ErrorKind.UNREADABLE_REPLY: "model_grader_parse_error",
    ErrorKind.CUT_OFF: "model_grader_parse_error",
    ErrorKind.REFUSAL: "model_grader_refusal_error",
    ErrorKind.CONTENT_FILTER: "model_grader_refusal_error",
    ErrorKind.PROMPT_TOO_LONG: "truncated_observation_error",
    ErrorKind.TIMEOUT: "unresponsive_reward_error",
    ErrorKind.PROVIDER: "model_grader_server_error",
    ErrorKind.CODE: "python_grader_runtime_error",
    ErrorKind.FORMULA: "formula_parse_error",
}


class GraderToCheck(BaseModel):
    grader: Json = Field(description='A definition, or {"type": "saved", "id", "version"}.')


class GraderToRun(GraderToCheck):
    model_sample: Any = Field(description="The answer as text, or an object of sample fields.")
    item: Json | None = None
    reference_answer: Any = Field(None, description="Becomes item.reference_answer.")

    def row(self) -> RowView:
        """Return the row to grade, from the item and the sample that were sent."""
        sample = self.model_sample
        if not isinstance(sample, str | dict):
            raise ApiError("model_sample: This must be text in quotes.", param="model_sample")
        # The older form of this request has a `reference_answer` in place of an item.
        reference = self.model_dump(include={"reference_answer"}, exclude_unset=True)
        item = reference | (self.item or {})
        fields = sample if isinstance(sample, str) else sample_fields(sample)
        return row_from_arguments(item, fields)


class VersionUsed(Shape):
    id: int
    name: str
    version: int
    approved: bool


class CheckedGrader(Shape):
    grader: Json
    warnings: list[str]
    saved_grader: VersionUsed | None


class ErrorFlags(Shape):
    formula_parse_error: bool = False
    sample_parse_error: bool = False
    truncated_observation_error: bool = False
    unresponsive_reward_error: bool = False
    invalid_variable_error: bool = False
    other_error: bool = False
    python_grader_server_error: bool = False
    python_grader_server_error_type: str | None = None
    python_grader_runtime_error: bool = False
    python_grader_runtime_error_details: str | None = None
    model_grader_server_error: bool = False
    model_grader_refusal_error: bool = False
    model_grader_parse_error: bool = False
    model_grader_server_error_details: str | None = None


class RewardMetadata(Shape):
    name: str
    type: str
    errors: ErrorFlags
    execution_time: float
    scores: Json = {}
    token_usage: TokenUsage | None
    sampled_model_name: str | None


class Reward(Shape):
    reward: float
    metadata: RewardMetadata
    sub_rewards: dict[str, float | None]
    model_grader_token_usage_per_model: dict[str, TokenUsage]
    passed: bool | None
    reason: str
    error: Failure | None
    saved_grader: VersionUsed | None


def validate(request: Request, body: GraderToCheck) -> CheckedGrader:
    definition, saved = _resolve(body.grader)
    checked_spec(definition, ("grader",))
    warnings = [str(problem) for problem in check(definition)]
    return CheckedGrader(
        grader=without_credentials(definition), warnings=warnings, saved_grader=saved
    )


def run(request: Request, body: GraderToRun) -> Reward:
    """Grade one sample.

    This is the one place where an error scores 0, since that is what training loops expect.
    """
    definition, saved = _resolve(body.grader)
    spec = checked_spec(definition, ("grader",))
    started = perf_counter()
    result = grade_request(spec, body.row())
    calls = [call for call in result.details.get("calls", ()) if "reply" in call]
    models = dict.fromkeys(call["model"] for call in calls)
    usage_by_model = {
        model: usage_of([call for call in calls if call["model"] == model]) for model in models
    }
    fallback_name = saved.name if saved else spec.type
    return Reward(
        reward=result.score or 0.0,
        metadata=RewardMetadata(
            name=spec.name or fallback_name,
            type=spec.type,
            errors=_error_flags(result, spec),
            execution_time=perf_counter() - started,
            token_usage=usage_of(calls) if calls else None,
            sampled_model_name=calls[0]["model"] if calls else None,
        ),
        sub_rewards={part["name"]: part.get("score") for part in result.details.get("parts", ())},
        model_grader_token_usage_per_model=usage_by_model,
        passed=result.passed,
        reason=result.reason,
        error=Failure(code=result.error_kind, message=result.error) if result.error else None,
        saved_grader=saved,
    )


def _resolve(grader: Json) -> tuple[Json, VersionUsed | None]:
    """Return the grader's definition and, if it is a saved grader, which version that is."""
    version = saved_version(grader, ("grader",))
    if version is None:
        return grader, None
    return version.definition, _describe(version)


def _describe(version: Version) -> VersionUsed:
    grader = version.grader
    return VersionUsed(
        id=grader.pk, name=grader.name, version=version.number, approved=version.is_approved
    )


def _error_flags(result: Result, spec: Spec) -> ErrorFlags:
    if result.error_kind is None:
        return ErrorFlags(sample_parse_error=bool(result.details.get("answer_fault")))
    if result.error_kind != ErrorKind.UNAVAILABLE:
        flag = _FLAGS.get(result.error_kind, "other_error")
    elif spec.models or spec.embeds:
        flag = "model_grader_server_error"
    else:
        flag = "python_grader_server_error"
    # Three flags have a `_details` or `_type` field beside them. Validation drops the other keys.
    texts = {f"{flag}_details": result.error, f"{flag}_type": result.error_kind}
    return ErrorFlags.model_validate({flag: True, **texts})
