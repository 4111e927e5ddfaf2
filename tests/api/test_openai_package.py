"""OpenAI's own client, with only its address and key changed, against a running server."""

import json
import threading

import openai
import pytest
from pydantic import ValidationError

from tests.support.api import ASK, inline, line
from tests.support.making import CONTAINS, FUZZY, JUDGE
from tests.support.studio import Studio, wait_for

# The package's types refuse these, though OpenAI's service answers the same way.
NULL_WHEN_UNSET = {"error", "seed", "temperature", "top_p", "max_completion_tokens"}
MISTYPED = {"token_usage", "purpose"}


def strictly(response):
    """Check a response that a strict client would refuse, in all but the known fields."""
    try:
        type(response).model_validate(response.to_dict(warnings=False))
    except ValidationError as error:
        for fault in error.errors():
            is_null = fault["loc"][-1] in NULL_WHEN_UNSET and fault["input"] is None
            assert is_null or fault["loc"][-1] in MISTYPED, fault
    return response


def as_dicts(responses):
    return [response.to_dict(warnings=False) for response in responses]


def drive_graders(client, strict):
    body = {"model_sample": "Paris", "item": {"expected": "Paris"}}
    assert strict.fine_tuning.alpha.graders.validate(grader=FUZZY).grader.name == "fuzzy"
    assert strict.fine_tuning.alpha.graders.run(grader=CONTAINS, **body).reward == 1
    judged = strictly(client.fine_tuning.alpha.graders.run(grader=JUDGE, **body))
    assert judged.metadata.sampled_model_name == "judge"
    with pytest.raises(openai.BadRequestError) as refusal:
        strict.fine_tuning.alpha.graders.validate(grader={"type": "guess"})
    assert refusal.value.param == "grader.type"


def drive_evals(strict):
    config = {
        "type": "custom",
        "item_schema": {"required": ["expected"]},
        "include_sample_schema": True,
    }
    made = [
        strict.evals.create(data_source_config=config, testing_criteria=[CONTAINS, FUZZY, JUDGE])
        for _ in range(3)
    ]
    assert as_dicts(strict.evals.list(limit=2)) == as_dicts(made)
    newest_first = strict.evals.list(limit=1, order="desc", order_by="updated_at")
    assert as_dicts(newest_first) == as_dicts(made)[::-1]
    changed = strict.evals.update(made[0].id, name="Capitals", metadata={"team": "support"})
    assert changed.name == "Capitals"
    assert changed.metadata == {"team": "support"}
    assert strict.evals.retrieve(changed.id).to_dict() == changed.to_dict()
    assert strict.evals.delete(made[1].id).deleted
    with pytest.raises(openai.NotFoundError):
        strict.evals.retrieve(made[1].id)
    return changed.id


def drive_files(client, strict):
    lines = [line(answer=answer, input="France?") for answer in ["Paris", "Rome"] * 3]
    content = "\n".join(map(json.dumps, lines)).encode()
    rows = strictly(client.files.create(file=("rows.jsonl", content), purpose="evals"))
    spare = strict.files.create(
        file=("a.txt", b"a"),
        purpose="user_data",
        expires_after={"anchor": "created_at", "seconds": 3600},
    )
    assert list(client.files.list(limit=1)) == [spare, rows]
    assert list(strict.files.list(purpose="user_data")) == [
        strict.files.wait_for_processing(spare.id)
    ]
    assert strict.files.content(rows.id).read() == content
    assert strict.files.delete(spare.id).deleted
    return {"type": "file_id", "id": rows.id}


def drive_run(client, eval_id, source, passing):
    runs = client.evals.runs
    run = strictly(runs.create(eval_id, data_source=source, metadata={"try": "1"}))
    wait_for(lambda: runs.retrieve(run.id, eval_id=eval_id).status == "completed")
    assert strictly(runs.retrieve(run.id, eval_id=eval_id)).result_counts.passed == len(passing)
    items = list(map(strictly, runs.output_items.list(run.id, eval_id=eval_id, limit=4)))
    assert [item.datasource_item_id for item in items] == list(range(6))
    passed = runs.output_items.list(run.id, eval_id=eval_id, limit=2, status="pass", order="desc")
    assert [item.datasource_item_id for item in passed] == passing[::-1]
    item = runs.output_items.retrieve(items[1].id, eval_id=eval_id, run_id=run.id)
    assert as_dicts([item]) == as_dicts(items[1:2])
    return run.id


def drive_cancelling(client, strict, eval_id, model_server):
    asked = threading.Event()
    release = threading.Event()

    def answer_once_released(request):
        asked.set()
        release.wait(60)
        return "Paris"

    model_server.respond = answer_once_released
    source = inline([line(input="France?")], "completions", model="writer", input_messages=ASK)
    run = client.evals.runs.create(eval_id, data_source=source)
    assert asked.wait(60)
    assert client.evals.runs.retrieve(run.id, eval_id=eval_id).status == "in_progress"
    assert strictly(client.evals.runs.cancel(run.id, eval_id=eval_id)).status == "canceled"
    release.set()
    assert [each.id for each in client.evals.runs.list(eval_id, status="canceled")] == [run.id]
    assert strict.evals.runs.delete(run.id, eval_id=eval_id).deleted


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # The package says so of these routes.
def test_the_package_drives_every_route(tmp_path, model_server):
    model_server.respond = lambda request: (
        "Paris" if request.body["model"] == "writer" else '{"result": 1}'
    )
    with Studio(tmp_path, OPENAI_BASE_URL=model_server.url, OPENAI_API_KEY="") as studio:
        studio.serve()
        address = {
            "base_url": f"{studio.url}/v1",
            "api_key": studio.command("token").stdout.strip(),
        }
        client = openai.OpenAI(**address)
        strict = openai.OpenAI(**address, _strict_response_validation=True)
        drive_graders(client, strict)
        eval_id = drive_evals(strict)
        file = drive_files(client, strict)
        asking = {"source": file, "model": "writer", "input_messages": ASK}
        runs = [
            drive_run(client, eval_id, {"type": "jsonl", "source": file}, [0, 2, 4]),
            drive_run(client, eval_id, {"type": "completions", **asking}, list(range(6))),
            drive_run(client, eval_id, {"type": "responses", **asking}, list(range(6))),
        ]
        drive_cancelling(client, strict, eval_id, model_server)
        assert [strictly(run).id for run in client.evals.runs.list(eval_id, limit=2)] == runs
        with pytest.raises(openai.AuthenticationError):
            client.with_options(api_key="sk-old").evals.list()
        assert "Traceback" not in studio.logs()
