import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from graderstudio.graders.models import Grader, Version
from graderstudio.graders.services import save_version
from graderstudio.runs.models import Run, Suite
from graderstudio.runs.planning import Choice
from graderstudio.runs.suites import save_suite, suite_choices
from tests.support.api import do_the_work, inline, line
from tests.support.making import CONTAINS, FUZZY, JUDGE, make_dataset, make_grader, make_run


def test_equal_criteria_share_one_grader_and_stay_pinned(api):
    path = api.new_eval(CONTAINS)
    api.new_eval(dict(reversed(CONTAINS.items())))
    api.new_eval(*api.get(path)["testing_criteria"])
    assert Version.objects.count() == 1
    save_version(
        grader=Grader.objects.get(), definition=CONTAINS | {"operation": "eq"}, author=None
    )
    assert api.get(path)["testing_criteria"][0]["operation"] == "ilike"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"data_source_config": {"type": "logs"}}, "only inside OpenAI"),
        ({"data_source_config": {"type": "custom", "item_schema": {"$ref": "other.json"}}}, "Nothing is fetched"),
        ({"data_source_config": {"type": "custom", "item_schema": {"type": "word"}}}, "valid JSON Schema"),
        ({"testing_criteria": []}, "at least 1"),
        ({"testing_criteria": [CONTAINS, {"type": "guess"}]}, "testing_criteria[1].type"),
        ({"metadata": {"size": 3}}, "metadata.size"),
    ],
)  # fmt: skip
def test_a_refused_eval_saves_nothing(api, changes, words):
    body = {"data_source_config": {"type": "custom"}, "testing_criteria": [CONTAINS], **changes}
    assert words in api.refusal("/evals", body)["message"]
    assert not Suite.objects.exists()
    assert not Grader.objects.exists()


def test_a_suite_and_run_from_the_browser_are_an_eval_and_its_run(api, editor):
    dataset = make_dataset()
    choice = Choice.of(
        make_grader(CONTAINS | {"reference": "{{ item.x }}"}).latest,
        mapping={"item.x": "item.expected"},
    )
    suite = save_suite(
        suite=Suite(name="Release", aggregator="min", dataset=dataset), choices=[choice]
    )
    make_run(CONTAINS, dataset=dataset, suite=suite)
    (found,) = api.get("/evals")["data"]
    path = f"/evals/{found['id']}"
    api.new_run(path, inline([{"item": {"output": "Rome", "expected": "Rome"}}]))
    do_the_work()
    from_browser, from_api = api.get(f"{path}/runs")["data"]
    assert from_browser["result_counts"] == {"total": 5, "passed": 3, "failed": 2, "errored": 0}
    first_criterion = from_browser["per_testing_criteria_results"][0]
    assert first_criterion["testing_criteria"] == found["testing_criteria"][0]["id"]
    assert [each["passed"] for each in from_api["per_testing_criteria_results"]] == [1, 1]
    items = api.get(f"{path}/runs/{from_browser['id']}/output_items")["data"]
    assert items[2]["sample"]["output"][0]["content"] == "Madird"
    assert b"Release" in editor.get(from_api["report_url"]).content


def test_deleting_archives(api):
    path = api.new_eval()
    run = api.new_run(path, inline([line()]))
    api.new_run(path, inline([line()]))
    for each in (run, path):
        assert api.send("DELETE", each)["deleted"]
        api.get(each, 404)
    assert Suite.objects.get().is_archived
    assert list(Run.objects.values_list("is_archived", "status")) == [
        (False, "cancelled"),
        (True, "cancelled"),
    ]


def test_paging_goes_on_after_a_deleted_eval_and_by_last_change(api):
    paths = [api.new_eval() for _ in range(3)]
    first, second, third = (path.removeprefix("/evals/") for path in paths)
    api.post(paths[0], {"name": "Renamed"})

    def ids(**query):
        return [each["id"] for each in api.get("/evals", **query)["data"]]

    assert ids(order_by="updated_at", order="desc", after=first) == [third, second]
    api.send("DELETE", paths[1])
    assert ids(after=second) == [third]
    assert ids(after=second, order="desc") == [first]


def test_a_page_takes_the_same_queries_however_much_is_on_it(api, judge):
    def queries(url):
        with CaptureQueriesContext(connection) as captured:
            api.get(url)
        return len(captured)

    def add_more_and_count_queries():
        choices = suite_choices(Suite.objects.first())
        save_suite(suite=Suite(name="Following"), choices=choices)
        done = api.new_run(path, inline([line()] * Suite.objects.count()))
        do_the_work()
        api.new_run(path, inline([line()]))
        Run.objects.first().chunks.update(is_started=True)
        return [queries(url) for url in ("/evals", f"{path}/runs", f"{done}/output_items")]

    path = api.new_eval(FUZZY, JUDGE)
    first = add_more_and_count_queries()
    assert add_more_and_count_queries() == first
    assert add_more_and_count_queries() == first
