import pytest
from openai.types import graders as openai_types

from graderstudio.engine import Grader
from graderstudio.engine.forms import starter
from graderstudio.engine.kinds import KINDS
from graderstudio.engine.validation import parse_spec
from graderstudio.interop.openai_export import to_openai
from tests.support.making import CONTAINS, FUZZY, JUDGE, RANK, RUBRIC

TYPES = {
    "string_check": openai_types.StringCheckGrader,
    "text_similarity": openai_types.TextSimilarityGrader,
    "score_model": openai_types.ScoreModelGrader,
    "label_model": openai_types.LabelModelGrader,
    "python": openai_types.PythonGrader,
    "multi": openai_types.MultiGrader,
}
NUMBER_JUDGE = {"type": "llm_judge", "threshold": 0.7, "config": {"prompt_template": "{{output}}?"}}


def assert_valid(definition):
    """Assert that OpenAI's own types accept the definition, and that it reads only item and sample.

    The package types a multi's `graders` as one grader, so each part is tried in that place.
    """
    parts = list(definition.get("graders", {}).values())
    candidates = [definition | {"graders": part} for part in parts] if parts else [definition]
    for candidate in candidates:
        TYPES[candidate["type"]].model_validate(candidate)
    for grader in parts or [definition]:
        roots = {variable.root for variable in parse_spec(grader).variables()}
        assert roots <= {"item", "sample"}


def exported(definition, **roles):
    export = to_openai(definition, roles)
    assert_valid(export.definition)
    return export.definition


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "trained"])
def test_every_kind_is_valid_for_openai_or_says_why_not(kind):
    export = to_openai(starter(kind))
    if export.definition is None:
        assert kind not in TYPES
        assert "OpenAI has no kind" in export.lost[0]
    else:
        assert_valid(export.definition)


@pytest.mark.parametrize(
    "definition",
    [
        CONTAINS | {"stray": [1]},
        FUZZY | {"pass_threshold": 0.8, "input": "{{sample.output_text}}"},
        JUDGE | {"range": [1, 7], "sampling_params": {"max_tokens": 9}},
        {"type": "python", "name": "p", "source": "def grade(sample, item):\n    return 1.0"},
        {"type": "multi", "name": "m", "graders": {"a": FUZZY}, "calculate_output": "a*1e-9"},
    ],
)
def test_openais_own_kinds_are_exported_unchanged(definition):
    export = to_openai(definition)
    assert export.definition == definition
    assert export.lost == []


def test_role_variables_become_columns():
    definition = exported({"type": "contains", "input": "{{output}}"}, reference="city")
    assert definition["input"] == "{{ sample.output_text }}"
    assert definition["reference"] == "{{ item.city }}"
    assert definition["operation"] == "like"


def test_our_settings_are_dropped_and_listed():
    export = to_openai(JUDGE | {"panel": ["a", "b"], "repeats": 3, "api_key": "sk-1"})
    assert export.definition == JUDGE | {"model": "a"}
    assert [loss.split(":")[0] for loss in export.lost] == [
        "Asking several times",
        "The panel of models",
    ]


def test_a_rubric_with_one_criterion_is_a_label_model():
    definition = exported(RUBRIC)
    assert definition["labels"] == ["yes", "no"]
    assert definition["passing_labels"] == ["yes"]
    assert "It names the capital." in definition["input"][1]["content"]


def test_a_rubrics_prompt_keeps_its_criteria_weights_levels_and_examples():
    rubric = RUBRIC | {
        "show": [*RUBRIC["show"], {"label": "Map", "value": "{{ context }}", "kind": "image"}],
        "criteria": [*RUBRIC["criteria"], {"name": "Kind", "description": "Warm.", "weight": 3}],
        "scale": "one_to_five",
        "range": [0, 8],
        "levels": [{"label": "5", "description": "Flawless."}],
        "examples": [{"text": "Hi {{ name }}", "verdict": "2", "reason": "Unfilled."}],
    }
    definition = exported(rubric)
    assert definition["type"] == "score_model"
    assert definition["range"] == [0, 8]
    for kept in ("Warm.", "Kind: 3", "Flawless.", "2 is worth 2", "Hi { { name }}", "item.context"):
        assert kept in str(definition["input"])


def test_a_number_judge_keeps_its_pass_mark_and_its_share_of_a_formula():
    definition = exported(NUMBER_JUDGE)
    assert definition["range"] == [0, 10]
    assert definition["pass_threshold"] == 7

    parts = {"n": NUMBER_JUDGE, "c": CONTAINS}
    multi = {"type": "multi", "graders": parts, "calculate_output": "n + c"}
    assert exported(multi)["calculate_output"] == "((n - 0) / 10) + c"


def test_one_impossible_part_stops_a_multi():
    export = to_openai({"type": "multi", "graders": [RANK, FUZZY], "calculate_output": "better"})
    assert export.definition is None
    assert export.lost[0].startswith("better: OpenAI has no kind")


def test_code_that_gives_a_reason_returns_a_bare_number():
    with Grader(exported(starter("python"))) as grader:
        assert grader.grade(sample="Short.").reason == "The code returned 1."
