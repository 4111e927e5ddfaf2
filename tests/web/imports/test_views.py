import html
import json
import re
from pathlib import Path

import pytest

from graderstudio.datasets.models import Dataset
from graderstudio.datasets.selectors import stream_rows
from graderstudio.graders.models import Grader, Version
from graderstudio.interop import result_imports
from graderstudio.runs.models import Result, Run, Suite
from graderstudio.runs.planning import create_run
from graderstudio.runs.suites import suite_choices
from tests.support.importing import (
    EVAL,
    FAILED,
    HARNESS,
    KEY,
    PROMPTFOO,
    RESULTS,
    import_text,
    jsonl,
    preview_of,
    result_line,
    upload,
)
from tests.support.making import CONTAINS, FUZZY, finish, tallies

EXAMPLES = "name: capitals\nexamples:\n  - {id: a, input: Peru?, expected: Lima}\n"


def nothing_is_stored():
    return not any(model.objects.exists() for model in (Grader, Suite, Dataset, Run))


def rows(dataset):
    return [row for _, row in stream_rows(dataset)]


def link(page, text):
    """The address of the page's first link whose text starts with this pattern."""
    return html.unescape(re.search(rf'href="([^"]+)">{text}', page.text)[1])


@pytest.mark.parametrize("page", ["/graders/import/", "/datasets/new/"])
@pytest.mark.parametrize(
    ("content", "read_as"),
    [
        (CONTAINS, "grader definitions"),
        (f"grader = {CONTAINS!r}", "grader definitions"),
        ({"testing_criteria": [CONTAINS, FUZZY]}, "grader definitions"),
        (EVAL, "an OpenAI eval"),
        ({"object": "list", "data": [EVAL, EVAL]}, "a list of OpenAI evals"),
        (jsonl(RESULTS), "results exported from OpenAI"),
        (RESULTS, "results exported from OpenAI"),
        (HARNESS, "a matchspec harness"),
        (PROMPTFOO, "a promptfoo config"),
        (EXAMPLES, "YAML"),
        ("name,type\nAda,contains\n", "CSV"),
        ([{"name": "Ada", "type": "refund"}, {"name": "Bo", "type": "praise"}], "JSON"),
    ],
)
def test_either_page_previews_any_format_and_stores_nothing(editor, page, content, read_as):
    assert f"Read as {read_as}" in preview_of(editor, content, page).text
    assert nothing_is_stored()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ([CONTAINS, FUZZY | {"type": "text_similarty"}], "Did you mean text_similarity?"),
        (EVAL | {"testing_criteria": [CONTAINS | {"operation": "has"}]}, "On line 1"),
        (HARNESS.replace('- {id: ex-2, input: "Peru?", expected: Lima}', "- Lima"), "Line 7"),
        ("suites:\n  - {name: a, harnesses: [a.yml]}", "only names its harnesses"),
        (jsonl([*RESULTS, {"grades": {}}]), "Line 4"),
        (jsonl(RESULTS).replace('"grades": {}', '"grades": {', 1), "Line 1: This isn"),
        (jsonl(RESULTS) + '{"item": ', "Line 4"),
        ("prompts: [a]\nproviders: [b]\ntests: file://tests.csv", "never read"),
    ],
)
def test_a_bad_file_names_its_fault(editor, content, message):
    assert message in preview_of(editor, content).text
    assert nothing_is_stored()


def test_an_eval_becomes_a_suite_whose_grader_exports_as_it_was_sent(editor):
    assert "grdr_id" not in preview_of(editor, EVAL).text
    import_text(editor, EVAL)
    (member,) = Suite.objects.get(name="Capitals").members.all()
    assert json.loads(editor.get(f"/graders/{member.grader_id}/openai.json").getvalue()) == CONTAINS


def test_a_harness_brings_its_rows_and_thresholds_but_not_its_command_or_key(editor, settings):
    page = preview_of(editor, HARNESS)
    assert "never run here" in page.text
    assert "no kind called “word_overlap”" in page.text

    address = page.request["PATH_INFO"]
    editor.post(address)
    definition = Version.objects.get().definition
    assert definition["pass_threshold"] == 0.9
    assert definition["required_pass_rate"] == 0.9
    dataset = Suite.objects.get().dataset
    assert dataset.roles["reference"] == "expected"
    assert rows(dataset)[0]["tags"] == ["africa"]
    upload_id = address.split("/")[-2]
    assert not (Path(settings.HOME) / "uploads" / upload_id).exists()


def test_a_harness_takes_its_separate_dataset_as_a_second_file(editor):
    harness = (
        "name: h\ndataset: ./rows.yml\nthresholds: {overall: 0.7}\ngraders: [{type: contains}]"
    )
    page = import_text(editor, harness, dataset=upload(EXAMPLES, "rows.yml"))
    editor.post(page.redirect_chain[-1][0], {"name": "Rows", "reference": "expected"})
    assert Suite.objects.get().dataset.name == "Rows"
    assert Version.objects.get().definition["required_pass_rate"] == 0.7


def test_a_promptfoo_config_runs_on_its_own_tests(editor):
    import_text(editor, PROMPTFOO)
    suite = Suite.objects.get(name="Greetings")
    run = finish(create_run(dataset=suite.dataset, choices=suite_choices(suite)))
    assert [(each.passed, each.failed) for each in tallies(run)] == [(2, 0), (1, 1)]


def test_results_are_put_in_order_and_an_error_is_no_score(editor):
    import_text(editor, jsonl(RESULTS))
    run = Run.objects.listed().get()
    answers = [row.get("sample.output_text") for row in rows(run.dataset)]
    assert answers == ["Asunción.", "Milan", None]
    assert [entry.name for entry in run.entries] == ["contains"]
    results = Result.objects.order_by("position")
    assert [result.score for result in results] == [1, 0, None]
    assert [result.passed for result in results] == [True, False, None]
    assert "Rate limit" in results[2].reason


def test_a_graders_own_scale_reason_and_failure_are_kept(editor):
    reply = {"outputs": [{"content": json.dumps({"steps": [{"conclusion": "Close."}]})}]}
    lines = [
        result_line(0, "a", "a", 5.5, passes={KEY: True}, grader_samples={KEY: reply}),
        result_line(1, "a", "a", 7, passes={}),
        result_line(2, "a", "a", 0, grader_samples={KEY: {"error": {"message": "Too long"}}}),
    ]
    import_text(editor, jsonl(lines))
    (entry,) = Run.objects.get().entries
    results = entry.results.order_by("position")
    assert entry.high == 7
    assert entry.pass_mark == 5.5
    assert results[0].reason == "Close."
    assert [each.passed for each in results] == [True, True, None]


def test_a_line_without_an_index_comes_last(editor):
    import_text(editor, jsonl([result_line(None, "Oslo", "Oslo", 1), *RESULTS]))
    expected = [row["expected"] for row in rows(Dataset.objects.get())]
    assert expected == ["Asunción", "Rome", "Lima", "Oslo"]


def test_runs_over_the_same_rows_share_a_dataset(editor):
    same_row = result_line(1, "Rome", "Rome", 1, "b")
    other_row = result_line(0, "Oslo", "", 0, "c", **FAILED)
    import_text(editor, jsonl([same_row, *RESULTS, other_row]))
    run_b, run_a, run_c = Run.objects.order_by("pk")
    assert run_b.dataset == run_a.dataset
    assert run_c.dataset != run_a.dataset

    shared_row = rows(run_a.dataset)[1]
    assert shared_row[run_a.roles["output"]] == "Milan"
    assert shared_row[run_b.roles["output"]] == "Rome"

    assert [(tally.passed, tally.errors) for tally in tallies(run_a)] == [(1, 1)]
    assert [(tally.passed, tally.errors) for tally in tallies(run_b)] == [(1, 0)]
    assert [(tally.passed, tally.errors) for tally in tallies(run_c)] == [(0, 1)]


def test_results_that_fail_halfway_leave_nothing(editor, monkeypatch):
    monkeypatch.setattr(result_imports, "pack_chunk", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        import_text(editor, jsonl(RESULTS))
    assert nothing_is_stored()


def test_an_imported_run_can_be_read_but_not_graded_again(editor):
    page = import_text(editor, jsonl(RESULTS))
    run = Run.objects.get()
    assert "imported from OpenAI" in page.text
    assert not re.search("Retry the rows|Resume|latest versions", page.text)

    for action in ("retry", "resume", "cancel"):
        editor.post(f"/runs/{run.pk}/{action}/")
    assert Run.objects.get().status == "done"
    assert Result.objects.count() == 3

    addresses = [f"/runs/{run.pk}/{end}" for end in ("rows/1/", "rows/3/", "export.csv")]
    addresses += ["/", "/runs/", "/compare/", "/review/", link(page, ".{0,200}?Label rows")]
    for address in addresses:
        assert editor.get(address, follow=True).status_code == 200, address


def test_an_imported_run_leads_to_a_re_run_and_a_comparison(editor):
    import_text(editor, EVAL)
    imported_page = import_text(editor, jsonl(RESULTS))
    _, _, query = link(imported_page, "Grade these answers here").partition("?")
    editor.post("/runs/new/", query, "application/x-www-form-urlencoded")
    ours = finish(Run.objects.latest("pk"))
    assert [(each.passed, each.failed, each.errors) for each in tallies(ours)] == [(1, 1, 1)]

    our_page = editor.get(ours.get_absolute_url())
    comparison = editor.get(link(our_page, "Compare the two"))
    assert len(comparison.context["compared"]) == 2
    assert comparison.context["differing"][0] == 0
