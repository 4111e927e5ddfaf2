import pytest

from graderstudio.graders.services import save_version, set_approval
from tests.support.api import GRADERS
from tests.support.making import CONTAINS, FUZZY, JUDGE, RUBRIC, make_grader
from tests.support.model_server import completion, failure, in_turn

RUN = f"{GRADERS}/run"
VALIDATE = f"{GRADERS}/validate"


def graded(api, grader, sample="Paris", **more):
    return api.post(
        RUN, {"grader": grader, "model_sample": sample, "item": {"expected": "Paris"}, **more}
    )


def flags_raised(answer):
    return {flag for flag, value in answer["metadata"]["errors"].items() if value}


def python(body):
    return {"type": "python", "source": f"calls = []\ndef grade(sample, item):\n    {body}"}


def test_a_check_gives_its_reward_with_no_flag_or_tokens(api, django_assert_max_num_queries):
    graded(api, CONTAINS)
    with django_assert_max_num_queries(1):
        answer = graded(api, CONTAINS)
    assert answer["reward"] == 1
    assert answer["passed"] is True
    assert answer["error"] is None
    assert len(answer["metadata"]["errors"]) == 14
    assert flags_raised(answer) == set()
    assert answer["metadata"]["token_usage"] is None


def test_the_older_body_supplies_the_reference_answer(api):
    grader = CONTAINS | {"reference": "{{ item.reference_answer.city }}"}
    body = {"grader": grader, "model_sample": "Rome", "reference_answer": {"city": "Rome"}}
    assert api.post(RUN, body)["reward"] == 1


def test_a_multi_gives_sub_rewards_and_tokens_for_each_model(api, judge):
    judge.respond = in_turn('{"steps": [], "result": 0.5}')
    parts = {"a": CONTAINS, "b": JUDGE | {"repeats": 2}, "c": JUDGE | {"model": "other"}}
    answer = graded(api, {"type": "multi", "graders": parts, "calculate_output": "a * b * c"})
    assert answer["reward"] == 0.25
    assert answer["sub_rewards"] == {"a": 1, "b": 0.5, "c": 0.5}
    per_model = answer["model_grader_token_usage_per_model"]
    tokens = {model: usage["total_tokens"] for model, usage in per_model.items()}
    assert tokens == {"judge": 30, "other": 15}
    assert answer["metadata"]["token_usage"]["total_tokens"] == 45


def test_a_rubric_runs_too(api, judge):
    judge.respond = in_turn('{"Correct": {"reason": "Right.", "verdict": "pass"}}')
    assert graded(api, RUBRIC)["metadata"]["sampled_model_name"] == "judge"


@pytest.mark.parametrize(
    ("grader", "reply", "flags"),
    [
        (CONTAINS | {"reference": "{{ item.absent }}"}, "", {"invalid_variable_error"}),
        ({"type": "multi", "graders": {"a": FUZZY}, "calculate_output": "1 / (a - 1)"}, "", {"formula_parse_error"}),
        (python("return 1 / 0"), "", {"python_grader_runtime_error", "python_grader_runtime_error_details"}),
        (JUDGE, "Hard to say.", {"model_grader_parse_error"}),
        (JUDGE, completion(None, refusal="No."), {"model_grader_refusal_error"}),
        (JUDGE, failure(400, "Too long", "context_length_exceeded"), {"truncated_observation_error"}),
        (JUDGE, failure(401, "Wrong key"), {"model_grader_server_error", "model_grader_server_error_details"}),
    ],
)  # fmt: skip
def test_an_error_is_a_flag_and_a_reward_of_0(api, judge, grader, reply, flags):
    judge.respond = in_turn(reply)
    answer = graded(api, grader)
    assert answer["reward"] == 0
    assert answer["passed"] is None
    assert flags_raised(answer) == flags
    assert answer["error"]["message"]


def test_an_answer_that_is_not_json_fails_and_is_flagged(api):
    answer = graded(api, CONTAINS | {"input": "{{ sample.output_json.city }}"})
    assert answer["passed"] is False
    assert answer["error"] is None
    assert flags_raised(answer) == {"sample_parse_error"}


def test_a_sample_may_hold_tool_calls(api):
    grader = CONTAINS | {"input": "{{ sample.output_tools[0].function.name }}"}
    assert graded(api, grader, {"output_tools": [{"function": {"name": "paris"}}]})["reward"] == 1


def test_code_is_started_once_for_many_requests_and_can_still_be_turned_off(api, monkeypatch):
    grader = python("calls.append(1); return len(calls)")
    assert [graded(api, grader)["reward"] for _ in range(3)] == [1, 2, 3]
    monkeypatch.setattr("graderstudio.api.grading.why_code_is_off", lambda: "Running code is off.")
    assert flags_raised(graded(api, grader)) == {
        "python_grader_server_error",
        "python_grader_server_error_type",
    }


def test_a_saved_grader_is_its_approved_version_or_else_its_latest(api, person):
    grader = make_grader()
    first = grader.latest
    save_version(grader=grader, definition=CONTAINS | {"operation": "eq"}, author=None)

    def version_and_reward(**named):
        answer = graded(api, {"type": "saved", **named}, "in Paris")
        return answer["saved_grader"]["version"], answer["reward"]

    assert version_and_reward(id=grader.pk) == (2, 0)
    body = {"grader": {"type": "saved", "id": grader.pk, "version": "approved"}}
    assert "is approved" in api.refusal(VALIDATE, body)["message"]
    set_approval(version=first, by=person("admin"), is_approved=True)
    assert version_and_reward(name="contains") == (1, 1)
    assert version_and_reward(id=grader.pk, version="approved") == (1, 1)
    assert version_and_reward(id=grader.pk, version=1) == (1, 1)
    assert version_and_reward(id=grader.pk, version="latest") == (2, 0)


@pytest.mark.parametrize(
    ("named", "status", "words"),
    [
        ({}, 400, "“id” or its “name”"),
        ({"name": "contains"}, 400, "Several graders"),
        ({"name": "absent"}, 404, "No grader has the name"),
        ({"name": "fuzzy", "version": 7}, 404, "no version 7"),
        ({"name": "fuzzy", "version": "newest"}, 400, "grader.version"),
        ({"name": "fuzzy", "verison": 1}, 400, "grader.verison"),
    ],
)
def test_a_saved_grader_must_be_named_exactly(api, named, status, words):
    for definition in (CONTAINS, CONTAINS, FUZZY):
        make_grader(definition)
    assert words in api.refusal(VALIDATE, {"grader": {"type": "saved", **named}}, status)["message"]


def test_validation_returns_the_grader_or_says_where_it_is_wrong(api):
    answer = api.post(VALIDATE, {"grader": CONTAINS | {"api_key": "sk-1"}})
    assert answer["grader"] == CONTAINS
    assert len(answer["warnings"]) == 1
    error = api.refusal(VALIDATE, {"grader": CONTAINS | {"operation": "is"}})
    assert error["param"] == "grader.operation"
