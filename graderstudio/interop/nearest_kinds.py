"""Converts each kind that OpenAI lacks to the nearest kind that it has."""

from collections.abc import Callable, Iterator
from typing import Any

from graderstudio.common.wording import figure, listing
from graderstudio.engine.kinds.checks.contains import Contains
from graderstudio.engine.kinds.checks.exact_match import ExactMatch
from graderstudio.engine.kinds.judges.base import Judge
from graderstudio.engine.kinds.judges.llm_judge import LlmJudge
from graderstudio.engine.kinds.judges.rubric import Rubric
from graderstudio.engine.kinds.references import Comparison
from graderstudio.engine.kinds.similarity.semantic_similarity import SemanticSimilarity
from graderstudio.engine.templating.messages import ContentPart
from graderstudio.graders.remapping import without_variables

Nearest = tuple[dict[str, Any], list[str]]
"""A definition, and what it loses."""


def _comparison(spec: Comparison, kind: str, **fields: Any) -> dict[str, Any]:
    return {"type": kind, "input": str(spec.input), "reference": str(spec.reference), **fields}


def _exact_match(spec: ExactMatch) -> Nearest:
    ignored = {
        "letter case": not spec.config.case_sensitive,
        "spaces at the start and the end": spec.config.trim_whitespace,
        "extra spaces between words": spec.config.collapse_whitespace,
        "punctuation": spec.config.ignore_punctuation,
    }
    names = listing(name for name, is_ignored in ignored.items() if is_ignored)
    lost = [f"Ignoring {names}: the texts must be exactly the same."] if names else []
    return _comparison(spec, "string_check", operation="eq"), lost


def _contains(spec: Contains) -> Nearest:
    operation = "like" if spec.config.case_sensitive else "ilike"
    return _comparison(spec, "string_check", operation=operation), []


def _semantic_similarity(spec: SemanticSimilarity) -> Nearest:
    fields = {"evaluation_metric": "cosine", "pass_threshold": spec.pass_mark}
    lost = "The choice of embedding model: scores will differ, so check the pass mark."
    return _comparison(spec, "text_similarity", **fields), [lost]


def _llm_judge(spec: LlmJudge) -> Nearest:
    low, high = spec.config.scale
    definition = {
        "type": "score_model",
        "input": [{"role": "user", "content": str(spec.config.prompt_template)}],
        "range": [low, high],
        "pass_threshold": round(low + spec.pass_mark * (high - low), 9),
        **_sampling(spec),
    }
    lost = [f"Reading the reply: OpenAI asks for its own, with a score from {low:g} to {high:g}."]
    return definition, lost


def _rubric(spec: Rubric) -> Nearest:
    """A `label_model` if the judge only says yes or no, and otherwise a `score_model`."""
    messages = [
        {"role": message.role, "content": _content(message.content)}
        for message in spec.usual_prompt
    ]
    sampling = _sampling(spec)
    lost = ["Changing the tags around a graded text that holds such a tag itself."]
    if spec.votes_yes_or_no:
        if sampling:
            lost.append("Its sampling settings, such as the temperature.")
        passing = [word for word, score in _verdict_scores(spec) if score]
        labels = {"labels": spec.words, "passing_labels": passing}
        return {"type": "label_model", "input": messages, **labels}, lost

    instructions = "\n".join(_scoring_instructions(spec))
    messages.append({"role": "user", "content": without_variables(instructions)})
    if len(spec.criteria) > 1:
        lost.append("A verdict for each criterion: the model works out the weighted mean itself.")
    scale = {"range": list(spec.score_range), "pass_threshold": spec.pass_mark}
    return {"type": "score_model", "input": messages, **scale, **sampling}, lost


def _verdict_scores(spec: Rubric) -> list[tuple[str, float]]:
    """Each word that the judge may give as its verdict, with the score that it stands for."""
    return list(zip(spec.words, map(spec.score_of, spec.levels), strict=True))


def _scoring_instructions(spec: Rubric) -> Iterator[str]:
    """Yield the lines that tell the model how to turn its verdicts into one score."""
    scores = listing(f"{word} is worth {figure(score)}" for word, score in _verdict_scores(spec))
    yield f"Of the verdicts, {scores}."
    if len(spec.criteria) == 1:
        yield "Give your verdict's worth as the result."
        return
    yield "Give the weighted mean of your verdicts' worths as the result. The weights are:"
    for criterion in spec.criteria:
        yield f"- {criterion.name}: {criterion.weight:g}"


def _sampling(spec: Judge) -> dict[str, Any]:
    """The `sampling_params` field under OpenAI's names, or nothing if the judge sets none."""
    fields = spec.sampling_params.body_fields() if spec.sampling_params else {}
    if "max_tokens" in fields:
        fields["max_completions_tokens"] = fields.pop("max_tokens")
    return {"sampling_params": fields} if fields else {}


def _content(content: Any) -> Any:
    """Return a message's content as JSON.

    Double braces in a worked example are broken up: they are text here, but would be a variable at
    OpenAI.
    """
    if isinstance(content, list):
        return [_content(part) for part in content]
    if isinstance(content, ContentPart):
        return content.model_dump(exclude_none=True)
    parts = content.parts
    return "".join(
        without_variables(part) if isinstance(part, str) else part.placeholder for part in parts
    )


NEAREST_KINDS: dict[str, Callable[[Any], Nearest]] = {
    "exact_match": _exact_match,
    "contains": _contains,
    "semantic_similarity": _semantic_similarity,
    "llm_judge": _llm_judge,
    "rubric": _rubric,
}
