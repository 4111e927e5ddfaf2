import csv
import re
from urllib.parse import urlsplit

import pytest

from graderstudio.runs.models import Run
from tests.support.making import (
    CONTAINS,
    FUZZY,
    JUDGE,
    finish,
    make_dataset,
    make_grader,
    make_run,
    numbered,
    tallies,
)


def listed(client, url):
    return [
        line.number
        for line in client.get(urlsplit(url)._replace(fragment="").geturl()).context["listed_rows"]
    ]


def start(client, dataset, grader, **more):
    fields = {"dataset": dataset.pk, "graders": grader.pk, "rows": "all", "output": "output"}
    return client.post("/runs/new/", fields | more)


def test_a_missing_column_is_found_beforehand_and_can_be_mapped(editor):
    dataset, grader = make_dataset(), make_grader(CONTAINS | {"reference": "{{ item.label }}"})
    assert "item.label isn&#x27;t a column" in start(editor, dataset, grader).text
    assert not Run.objects.exists()
    start(editor, dataset, grader, **{f"map:{grader.pk}:item.label": "item.expected"})
    assert tallies(finish(Run.objects.get()))[0].passed == 3


def test_a_missing_answer_column_is_asked_for_in_plain_words(editor):
    page = start(editor, make_dataset(), make_grader(), output="")
    assert "Read the answer from" in page.text


def test_an_archived_grader_is_offered_only_when_it_was_asked_for(editor):
    dataset, grader = make_dataset(), make_grader()
    editor.post(f"/graders/{grader.pk}/archive/")
    asked = editor.get("/runs/new/", {"dataset": dataset.pk, "graders": grader.pk})
    assert list(asked.context["graders"]) == [grader]
    assert list(editor.get("/runs/new/").context["graders"]) == []


def test_rows_can_be_a_sample_or_a_search(editor):
    dataset, grader = make_dataset(numbered(50)), make_grader()
    start(editor, dataset, grader, rows="sample", size=7)
    start(editor, dataset, grader, rows="matching", containing="ANSWER 4")
    assert [run.row_count for run in Run.objects.order_by("pk")] == [7, 11]


def test_the_calls_are_estimated_without_making_any(editor, judge):
    page = editor.get(
        "/runs/new/", {"dataset": make_dataset().pk, "graders": make_grader(JUDGE).pk}
    )
    assert "5 model calls" in page.text
    assert judge.requests == []


def test_rows_are_listed_failing_first_and_each_bar_links_to_its_own(editor):
    url = make_run(CONTAINS, FUZZY).get_absolute_url()
    assert listed(editor, url) == [5, 2, 3, 4, 1]
    for card in editor.get(url).context["cards"]:
        for bars in card.chart["data"]:
            for rows, link in zip(bars["y"], bars["customdata"], strict=True):
                assert rows == (len(listed(editor, link)) if link else 0)


def test_next_and_previous_keep_to_the_filtered_list(editor):
    run = make_run(CONTAINS, FUZZY)
    page = editor.get(f"/runs/{run.pk}/rows/4/?is={run.entries[1].pk}:fail")
    assert (page.context["previous"], page.context["next"]) == (2, None)


@pytest.mark.parametrize(
    "query", ["is=9:fail", "score=a:b", "differ=", "q=%00", "page=-1", "label=x"]
)
def test_a_stale_or_mangled_link_still_opens(editor, query):
    assert editor.get(f"/runs/{make_run(CONTAINS).pk}/?{query}").status_code == 200


def test_the_heatmap_counts_disagreements_and_links_to_them(editor):
    context = editor.get(f"/compare/?run={make_run(CONTAINS, FUZZY).pk}").context
    heatmap = context["heatmap"]["data"][0]
    assert heatmap["z"] == [[None, 0.6], [0.6, None]]
    assert listed(editor, heatmap["customdata"][0][1]) == [2, 3, 4]
    assert [[rows for rows, _ in line] for line in context["square"]] == [[1, 2], [1, 1]]


def test_runs_are_compared_on_the_rows_that_they_share(editor):
    first = make_run(CONTAINS, positions=[0, 1, 2])
    second = make_run(FUZZY, dataset=first.dataset, positions=[1, 2, 4])
    assert sorted(listed(editor, f"/compare/?run={second.pk}")) == [2, 3]


def test_users_text_stays_text_in_pages_charts_and_spreadsheets(editor):
    markup = "=<script>alert(1)</script><b>"
    dataset = make_dataset([{"output": markup, "expected": markup, markup: "x"}], name=markup)
    run = make_run(CONTAINS | {"name": markup}, FUZZY, dataset=dataset)
    grader = run.entries[0].version.grader
    urls = [
        "/",
        "/compare/",
        f"/runs/{run.pk}/rows/1/",
        *(x.get_absolute_url() for x in (run, dataset, grader)),
    ]
    assert not any("<script>alert" in editor.get(url).text for url in urls)
    assert "<b>" not in str(editor.get("/compare/").context["heatmap"])
    exported = editor.get(f"/runs/{run.pk}/export.csv").getvalue().decode("utf-8-sig")
    assert not any(
        cell.startswith("=") for line in csv.reader(exported.splitlines()) for cell in line
    )


def test_an_admin_empties_the_cache_and_runs_keep_their_results(admin, editor, judge):
    judge.respond = lambda request: "1"
    first = make_run(JUDGE)
    assert "It holds 5 replies" in admin.get("/settings/connections/").text
    assert editor.post("/settings/cache/empty/").status_code == 403
    page = admin.post("/settings/cache/empty/", follow=True).text
    assert ("Forgot 5 replies" in page, "Empty the cache" in page) == (True, False)
    make_run(JUDGE, dataset=first.dataset)
    assert len(judge.requests) == 10
    assert len(listed(editor, f"/runs/{first.pk}/?is={first.entries[0].pk}:pass")) == 5


def test_the_list_gives_a_runs_verdict_where_a_pass_rate_is_required(editor):
    for rate in (None, 0.5, 0.9):
        make_run(CONTAINS | {"required_pass_rate": rate})
    page = editor.get("/runs/").text
    assert re.findall(r"(Pass|Fail|Done)</span></td>", page) == ["Fail", "Pass", "Done"]


def test_comparing_two_columns_of_answers_opens_with_which_passes_more(editor):
    first = make_run(CONTAINS)
    second = make_run(CONTAINS, dataset=first.dataset, roles={"output": "expected"})
    page = editor.get("/compare/", {"g": [first.entries[0].pk, second.entries[0].pk]}).text
    assert page.index("may or may not pass more") < page.index("<table")
    assert "no telling" not in page


def test_long_names_that_differ_only_at_the_end_differ_in_charts(editor):
    run = make_run(*(CONTAINS | {"name": f"Mentions the key fact, {end}" * 2} for end in "ab"))
    bars = editor.get(f"/compare/?run={run.pk}").context["distributions"]["data"]
    assert [each["name"] for each in bars] == [f"Mentions the ke… the key fact, {e}" for e in "ab"]
