"""Samples: an answer that a program sends, and a model's call as an output item shows it."""

from contextlib import suppress
from typing import Any

from graderstudio.api.shapes import Failure, Json, Shape
from graderstudio.api.usage import TokenUsage, usage_of
from graderstudio.engine.kinds import KINDS
from graderstudio.engine.kinds.judges.base import Judge, SamplingParams
from graderstudio.engine.templating.templates import as_text
from graderstudio.runs.models import Answer


class Turn(Shape):
    role: str
    content: str


class Reply(Turn):
    tool_calls: Any = None


class Sample(Shape):
    input: list[Turn] = []
    output: list[Reply] = []
    finish_reason: str = "stop"
    model: str = ""
    usage: TokenUsage = TokenUsage.of(0, 0, 0)
    error: Failure | None = None
    temperature: float | None = None
    top_p: float | None = None
    seed: int | None = None
    max_completion_tokens: int | None = None


def sample_fields(sample: Json) -> Json:
    """Return the sample with the `output_text` and `output_tools` that graders read.

    If it is a whole chat completion, they come from its first choice. Fields that were sent win.
    """
    with suppress(LookupError, TypeError, AttributeError):  # It isn't a chat completion.
        message = sample["choices"][0]["message"]
        derived = {"output_text": _text(message.get("content"))}
        if message.get("tool_calls"):
            derived["output_tools"] = message["tool_calls"]
        return derived | sample
    if sample.get("output_tools"):
        return {"output_text": "", **sample}
    return sample


def supplied_sample(fields: Json) -> Sample:
    """Return the sample for an answer that came with the data."""
    if "output_text" not in fields:
        return Sample()
    reply = _reply(fields["output_text"], fields.get("output_tools"))
    return Sample(output=[reply], model=_text(fields.get("model")))


def generated_sample(answer: Answer, params: Json) -> Sample:
    """Return the sample for an answer that a model was asked for, with these sampling `params`."""
    if answer.error:
        output = []
        error = Failure(code=answer.error_kind, message=answer.error)
    else:
        message = answer.cell if isinstance(answer.cell, dict) else {"content": answer.cell}
        output = [_reply(message["content"], message.get("tool_calls"))]
        error = None
    return Sample(
        input=_turns(answer.messages),
        output=output,
        finish_reason=answer.finish_reason or "error",
        model=answer.model,
        usage=TokenUsage.of(answer.prompt_tokens, answer.completion_tokens, answer.cached_tokens),
        error=error,
        **_sampling_settings(params),
    )


def judge_sample(details: Json, definition: Json) -> Sample | None:
    """Return a grader's first chat call, with the tokens of all its calls. None if it made none."""
    calls = details.get("calls", [])
    call = next((call for call in calls if "messages" in call), None)
    if call is None:
        return None
    return Sample(
        input=_turns(call["messages"]),
        output=[_reply(call["reply"], None)] if "reply" in call else [],
        model=call["model"],
        usage=usage_of(calls),
        **_sampling_settings(_params_of(definition)),
    )


def _params_of(definition: Json) -> Json:
    """Return a judge's sampling parameters, as the fields of a chat completion's body.

    On any other kind, such as a multi, `sampling_params` has no effect and was never checked.
    """
    is_judge = issubclass(KINDS.get(definition["type"], object), Judge)
    params = definition.get("sampling_params") if is_judge else None
    return SamplingParams.model_validate(params or {}).body_fields()


def _sampling_settings(params: Json) -> Json:
    """Pick the settings that a `Sample` shows from the fields of a chat completion's body."""
    return {
        "temperature": params.get("temperature"),
        "top_p": params.get("top_p"),
        "seed": params.get("seed"),
        "max_completion_tokens": params.get("max_tokens"),
    }


def _turns(messages: list[Json]) -> list[Turn]:
    return [Turn(role=_text(each["role"]), content=_text(each["content"])) for each in messages]


def _reply(content: Any, tool_calls: Any) -> Reply:
    return Reply(role="assistant", content=_text(content), tool_calls=tool_calls or None)


def _text(content: Any) -> str:
    return "" if content is None else as_text(content)
