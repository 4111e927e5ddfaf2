import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from graderstudio.api.models import File, FilePart
from graderstudio.datasets.models import Dataset
from graderstudio.runs.models import Job, Result, Run
from graderstudio.worker import tasks
from tests.support.api import ASK, do_the_work, inline, line
from tests.support.making import CONTAINS, JUDGE
from tests.support.model_server import completion, failure, in_turn

QUESTIONS = [
    {"item": {"input": "France?", "expected": "Paris"}},
    {"item": {"input": "Peru?", "expected": "Lima"}},
]
CALL = {"id": "1", "type": "function", "function": {"name": "look_up", "arguments": "{}"}}


def items_of(api, run, **query):
    do_the_work()
    return api.get(f"{run}/output_items", **query)["data"]


def test_an_error_is_counted_and_filtered_apart_from_a_fail(api):
    run = api.new_run(
        api.new_eval(),
        inline([line(), line(answer="Rome"), {"item": {"answer": "Paris", "expected": "Paris"}}]),
    )
    assert api.get(f"{run}/output_items")["data"] == []
    items = items_of(api, run)
    assert [item["status"] for item in items] == ["pass", "fail", "error"]
    assert items[2]["results"][0]["score"] is None
    assert items[2]["results"][0]["error"]["code"] == "missing_variable"
    assert api.get(run)["result_counts"] == {"total": 3, "passed": 1, "failed": 1, "errored": 1}
    passed, failed, errored = items
    assert items_of(api, run, status="pass") == [passed]
    assert items_of(api, run, status="fail") == [failed]
    assert items_of(api, run, status="error") == [errored]
    assert items_of(api, run, status="failed") == [failed]
    api.get(f"{run}/output_items/{items[0]['id']}9", 404)


def test_a_whole_chat_completion_can_be_the_sample(api):
    sample = {"model": "m", "choices": [{"message": {"content": "Paris", "tool_calls": [CALL]}}]}
    tool = CONTAINS | {
        "input": "{{ sample.output_tools[0].function.name }}",
        "reference": "look_up",
    }
    run = api.new_run(api.new_eval(CONTAINS, tool), inline([line() | {"sample": sample}]))
    (item,) = items_of(api, run)
    assert item["status"] == "pass"
    assert item["datasource_item"] == {"expected": "Paris"}
    assert item["sample"]["model"] == "m"


def test_a_results_sample_shows_the_settings_that_its_judge_used(api, judge):
    judge.respond = in_turn('{"result": 1}')
    limited = JUDGE | {"sampling_params": {"max_completions_tokens": 9, "seed": 1}}
    stray = {"type": "multi", "graders": [JUDGE], "calculate_output": "judge", "sampling_params": 1}
    (item,) = items_of(api, api.new_run(api.new_eval(limited, stray), inline([line()])))
    samples = [result["sample"] for result in item["results"]]
    settings = [(each["max_completion_tokens"], each["seed"]) for each in samples]
    assert settings == [(9, 1), (None, None)]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (inline([line(), line(expected=3)]), "Row 2 doesn't fit the eval's item_schema"),
        (inline([]), "“content” is missing or empty"),
        (inline([{"expected": "Paris"}]), "content[0].item"),
        ({"type": "completions", "source": {"type": "stored_completions"}}, "only inside OpenAI"),
        (inline([line()], "completions", model="m"), "nothing to ask"),
        (inline([line()], "responses", input_messages=ASK, sampling_params={"tools": [{"type": "web_search"}]}), "Only function tools"),
        (inline([line()], "responses", input_messages={"type": "item_reference", "item_reference": "chat"}), "isn't a variable"),
        (inline([line()], "responses", input_messages={"type": "item_reference", "item_reference": "{{ }}"}), "“item_reference” is missing or empty"),
        (inline([line(), {"item": {}}, line()]), "content[1]: This row is empty"),
    ],
)  # fmt: skip
def test_a_refused_run_stores_nothing(api, source, words):
    path = api.new_eval(schema={"properties": {"expected": {"type": "string"}}})
    assert words in api.refusal(f"{path}/runs", {"data_source": source})["message"]
    assert not Dataset.objects.exists()


def test_the_same_rows_share_a_dataset_but_are_checked_for_each_schema(api):
    path = api.new_eval()
    source = inline([line()])
    for _ in range(2):
        api.new_run(path, source)
    assert Dataset.objects.count() == 1
    api.refusal(f"{api.new_eval(schema={'required': ['absent']})}/runs", {"data_source": source})


def test_many_rows_are_not_sent_back_with_the_run(api):
    run = api.new_run(api.new_eval(), inline([line(answer="x" * 60_000)] * 2))
    assert api.get(run)["data_source"]["source"] == {
        "type": "file_content",
        "content": [],
        "rows_left_out": 2,
    }


def test_a_files_bytes_come_back_and_its_runs_outlive_it(api):
    content = b'{"item": {"expected": "a"}, "sample": {"output_text": "%s"}}\n' % (b"a" * 1_200_000)
    file = api.upload(SimpleUploadedFile("rows.jsonl", content))
    assert api.client.get(f"/v1/files/{file['id']}/content").getvalue() == content
    run = api.new_run(
        api.new_eval(), {"type": "jsonl", "source": {"type": "file_id", "id": file["id"]}}
    )
    api.send("DELETE", f"/files/{file['id']}")
    assert not FilePart.objects.exists()
    assert items_of(api, run)[0]["status"] == "pass"


def test_a_bad_file_names_its_line_and_an_expired_one_is_gone(api):
    file = api.upload(
        SimpleUploadedFile("rows.jsonl", b'{"item": {"a": 1}}\n{"item": \n'),
        **{"expires_after[seconds]": 3600},
    )
    assert file["expires_at"] == file["created_at"] + 3600
    path = f"{api.new_eval()}/runs"
    body = {"data_source": {"type": "jsonl", "source": {"type": "file_id", "id": file["id"]}}}
    assert "Line 2" in api.refusal(path, body)["message"]
    File.objects.update(expires_at=timezone.now())
    api.refusal(path, body, 404)


def test_generating_and_grading_are_one_run(api, judge):
    replies = {
        "France?": "Paris",
        "Peru?": completion(None, refusal="No."),
        "Paris": '{"result": 1}',
    }
    judge.respond = lambda request: replies[request.prompt]
    source = inline(
        QUESTIONS,
        "completions",
        model="writer",
        input_messages=ASK,
        sampling_params={"temperature": 0.3},
    )
    run = api.new_run(api.new_eval(CONTAINS, JUDGE), source)
    tasks.grade_run(Run.objects.get().pk)
    assert not Result.objects.exists(), "it graded before there were answers"
    answered, refused = items_of(api, run)
    assert answered["sample"]["input"] == [{"role": "user", "content": "France?"}]
    assert answered["status"] == "pass"
    assert answered["sample"]["temperature"] == 0.3
    assert refused["status"] == "error"
    assert refused["sample"]["error"]["code"] == "refusal"
    assert refused["datasource_item"] == QUESTIONS[1]["item"]
    usage = {
        each["model_name"]: (each["invocation_count"], each["total_tokens"])
        for each in api.get(run)["per_model_usage"]
    }
    assert usage == {"writer": (2, 30), "judge": (1, 15)}


def test_a_responses_source_is_sent_as_a_chat_completion(api, judge):
    judge.respond = in_turn(completion(None, "tool_calls", tool_calls=[CALL]))
    chat = [
        {"role": "user", "content": [{"type": "input_text", "text": "{{ item.expected }}"}]},
        {"type": "function_call", "call_id": "1", "name": "look_up", "arguments": "{}"},
        {"type": "function_call_output", "call_id": "1", "output": "nothing"},
    ]
    params = {
        "max_completion_tokens": 9,
        "tools": [{"type": "function", "name": "look_up"}],
        "text": {"format": {"type": "json_schema", "name": "n", "schema": {}}},
    }
    messages = {"type": "item_reference", "item_reference": "item.chat"}
    tool = CONTAINS | {"input": "{{ sample.output_tools[0].function.name }}"}
    source = inline(
        [line("look_up", chat=chat), line(chat=7)],
        "responses",
        input_messages=messages,
        sampling_params=params,
    )
    called, unreadable = items_of(api, api.new_run(api.new_eval(tool), source))
    assert called["status"] == "pass"
    assert called["sample"]["output"][0]["tool_calls"] == [CALL]
    assert "isn't a list of messages" in unreadable["results"][0]["error"]["message"]
    assert judge.requests[0].body == {
        "model": "judge",
        "messages": [
            {"role": "user", "content": [{"type": "text", "text": "{{ item.expected }}"}]},
            {"role": "assistant", "content": None, "tool_calls": [CALL]},
            {"role": "tool", "tool_call_id": "1", "content": "nothing"},
        ],
        "max_tokens": 9,
        "tools": [{"type": "function", "function": {"name": "look_up"}}],
        "response_format": {"type": "json_schema", "json_schema": {"name": "n", "schema": {}}},
    }


@pytest.mark.parametrize("ending", ["", "/cancel"])
def test_cancelling_stops_the_generation_too(api, judge, ending):
    run = api.new_run(api.new_eval(), inline(QUESTIONS, "completions", input_messages=ASK))
    assert api.post(run + ending)["status"] == "canceled"
    do_the_work()
    assert Job.objects.get().status == "cancelled"
    assert judge.requests == []


def test_a_paused_run_shows_its_cause_and_resumes_from_its_page(api, judge, editor):
    judge.respond = in_turn(failure(401, "Wrong key"))
    path = api.new_eval()
    run = api.new_run(path, inline(QUESTIONS, "completions", input_messages=ASK))
    assert b"Waiting for a worker" in editor.get(api.get(run)["report_url"]).content
    do_the_work()
    (paused,) = api.get(f"{path}/runs", status="failed")["data"]
    assert paused["error"]["code"] == "paused"
    assert "key" in paused["error"]["message"]
    judge.respond = in_turn("Paris")
    editor.post(reverse("run-resume", args=[Run.objects.get().pk]))
    assert [item["status"] for item in items_of(api, run)] == ["pass", "fail"]
    assert api.get(f"{path}/runs", status="failed")["data"] == []
