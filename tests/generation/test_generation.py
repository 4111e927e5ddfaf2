import pytest

from graderstudio.connections.models import Price
from graderstudio.datasets.selectors import rows_by_position, stream_rows
from graderstudio.datasets.services import edit_row
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.validation import parse_spec
from graderstudio.generation import job as generation
from graderstudio.generation.prompts import GenerationSettings
from graderstudio.generation.totals import totals_of
from graderstudio.runs.models import Result
from graderstudio.worker import jobs
from graderstudio.worker.single import grade_now
from tests.support.making import CAPITALS, CONTAINS, make_dataset, make_run, numbered, tallies
from tests.support.model_server import completion, failure, in_turn

LENIENT = {
    "type": "python",
    "source": "def grade(sample, item):\n    return len(sample.get('output_text', ''))",
}


@pytest.fixture
def start(judge, person):
    def start_job(dataset, prompt="{{ item.input }}", **more):
        asked = GenerationSettings(column="new", messages=[{"content": prompt}], **more)
        return generation.start_generation(
            dataset=dataset, settings=asked, created_by=person("editor")
        )

    return start_job


def work_on(job, **options):
    jobs.do_job(job.pk, **options)
    job.refresh_from_db()
    job.dataset.refresh_from_db()
    return job


def column(dataset, name="new"):
    return [data.get(name) for _, data in stream_rows(dataset)]


def graded(job, *definitions):
    return make_run(*definitions, dataset=job.dataset, roles={"output": "new"})


def test_answers_fill_a_new_column_and_older_runs_keep_their_rows(start, judge, monkeypatch):
    monkeypatch.setattr(generation, "BATCH_ROWS", 2)
    judge.respond = lambda request: request.prompt.upper()
    older = make_run(CONTAINS)
    job = work_on(start(older.dataset))
    assert column(job.dataset) == [row["input"].upper() for row in CAPITALS]
    assert job.dataset.columns[-1] == "new"
    assert job.dataset.roles["output"] == "output"
    assert list(rows_by_position(job.dataset, range(5), older.revision).values()) == CAPITALS
    totals = totals_of([job])[job.pk]
    assert totals.calls == 5
    assert totals.tokens_out == 25


def test_json_and_tool_calls_can_be_graded(start, judge):
    call = {"type": "function", "function": {"name": "look_up", "arguments": '{"city": "Rome"}'}}
    judge.respond = in_turn(completion('{"city": "Paris"}', tool_calls=[call]))
    job = work_on(start(make_dataset(), params={"response_format": {"type": "json_object"}}))
    paths = "output_json.city", "output_tools[0].function.arguments.city"
    run = graded(job, *(CONTAINS | {"input": f"{{{{ sample.{path} }}}}"} for path in paths))
    assert [(each.passed, each.failed) for each in tallies(run)] == [(1, 4), (1, 4)]
    assert judge.requests[0].body["response_format"] == {"type": "json_object"}


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (completion(None, refusal="Never."), "refused"),
        (completion("", "content_filter"), "content filter"),
        (completion("", "length"), "token limit"),
        (completion(" "), "was empty"),
        (completion("x" * 2_200_000), "too large"),
        (failure(400, "Too long", "context_length_exceeded"), "long"),
    ],
)
def test_a_row_with_no_answer_is_an_error_with_the_cause(start, judge, reply, cause):
    judge.respond = in_turn(reply)
    job = work_on(start(make_dataset(CAPITALS[:1])))
    graded(job, CONTAINS, LENIENT, CONTAINS | {"input": "{{ item.new }}"})
    results = Result.objects.all()
    assert [each.score for each in results] == [None] * 3
    for result in results:
        assert cause in result.reason
    row = RowView(job.dataset.rows_at().get().data, {"output": "new"})
    assert cause in grade_now(parse_spec(LENIENT), row).error
    assert tallies(make_run(CONTAINS, dataset=job.dataset))[0].passed == 1


def test_a_retry_asks_only_for_the_rows_that_failed(start, judge):
    judge.respond = lambda request: "" if request.prompt == "Peru?" else "First"
    job = work_on(start(make_dataset()))
    judge.respond = in_turn("Second")
    generation.retry_failures(job)
    assert column(work_on(job).dataset) == ["First", "First", "First", "Second", "First"]
    assert len(judge.requests) == 6
    assert job.result["failed"] == 0
    assert not any(column(job.dataset, "new (error)"))


def test_a_job_that_is_stopped_pays_again_only_for_calls_in_flight(
    start, judge, settings, monkeypatch
):
    settings.CALLS_AT_ONCE = 2
    monkeypatch.setattr(jobs, "TICK_SECONDS", 0)
    job = start(make_dataset(numbered(30)), "{{ item.output }}")
    work_on(job, must_stop=lambda: job.answers.count() >= 10)
    assert 10 <= totals_of([job])[job.pk].answered < 30
    assert "new" not in job.dataset.columns
    assert all(column(work_on(job).dataset))
    assert 30 <= len(judge.requests) <= 32


def test_a_row_that_is_edited_meanwhile_keeps_its_edit(start, monkeypatch):
    dataset, fill = make_dataset(), generation._fill_column

    def edit_and_fill(*arguments):
        edit_row(row=dataset.rows_at().first(), data=CAPITALS[0] | {"expected": "Lyon"})
        fill(*arguments)

    monkeypatch.setattr(generation, "_fill_column", edit_and_fill)
    job = work_on(start(dataset))
    assert column(job.dataset, "expected")[0] == "Lyon"
    assert all(column(job.dataset))


def test_a_run_of_generated_answers_says_what_writing_them_cost(start, judge, editor):
    judge.respond = lambda request: completion("Paris", usage={"prompt_tokens": 200_000})
    Price.objects.create(model="judge", prompt=3, completion=9)
    job = work_on(start(make_dataset()))
    ours, other = graded(job, CONTAINS), make_run(CONTAINS, dataset=job.dataset)
    assert "were written by judge, for $3.00" in editor.get(ours.get_absolute_url()).text
    assert "were written by" not in editor.get(other.get_absolute_url()).text
