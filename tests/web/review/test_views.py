import re
from html import unescape

import pytest

from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.models import Label
from graderstudio.demo import install_demo
from graderstudio.graders.services import save_version
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice, create_run
from tests.support.making import CAPITALS, CONTAINS, FUZZY, finish, make_dataset, make_run, numbered


@pytest.fixture
def run(db):
    unlabelled = [
        {key: value for key, value in row.items() if key != "human_label"} for row in CAPITALS
    ]
    run = make_run(CONTAINS, FUZZY, dataset=make_dataset(unlabelled))
    run.question = run.dataset.questions.create(name="Correct?", kind="pass_fail")
    return run


def work_through(client, run, queue, entry=0):
    page, seen = (
        client.get(f"/review/{run.question.pk}/queue/{queue}/?entry={run.entries[entry].pk}"),
        [],
    )
    while number := page.context.get("number"):
        seen.append(number)
        fields = {"queue": queue, "entry": run.entries[entry].pk, "row": number, "value": 1}
        page = client.post(f"/review/{run.question.pk}/label/", fields, follow=True)
    return seen


def test_a_graders_verdict_is_hidden_until_the_label_is_given(run, signed_in):
    reviewer, url = (
        signed_in("reviewer"),
        f"/review/{run.question.pk}/queue/random/?entry={run.entries[0].pk}",
    )
    assert "The answer contains" not in reviewer.get(f"{url}&row=1").text
    assert "The answer contains" not in reviewer.get(f"{url}&after=1").text
    reviewer.post(f"/review/{run.question.pk}/label/", {"row": 1, "value": 1})
    assert "The answer contains" in reviewer.get(f"{url}&after=1").text


def test_each_queue_offers_its_own_rows(run, signed_in):
    first, second = signed_in("reviewer", "One"), signed_in("reviewer", "Two")
    assert work_through(first, run, "failures") == [3, 5]
    assert set(Label.objects.values_list("origin", flat=True)) == {"picked"}
    assert work_through(second, run, "disagreements") == [3, 5]
    assert sorted(work_through(first, run, "random")) == [1, 2, 3, 4, 5]
    assert work_through(second, run, "random") == []
    assert sorted(work_through(second, run, "second")) == [1, 2, 4]


def test_the_closest_calls_come_first(signed_in):
    rows = [{"output": "a" * n + "b" * (20 - n), "expected": "a" * 20} for n in (2, 12, 10, 9, 19)]
    run = make_run(FUZZY, dataset=make_dataset(rows))
    run.question = run.dataset.questions.create(name="Correct?", kind="pass_fail")
    assert work_through(signed_in("reviewer"), run, "near") == [3, 4, 2]


def test_the_workbench_never_shows_a_held_out_row(editor):
    dataset = make_dataset(numbered(200))
    held = held_out_rows(dataset)
    draft = {"text": str(CONTAINS), "dataset": dataset.pk, "size": 200}
    for number in held.nonzero()[0][:5] + 1:
        assert not held[editor.post("/workbench/check/", draft | {"row": number}).json()["row"] - 1]
    tried = [
        line.position for line in editor.post("/workbench/trials/", draft).context["listed_rows"]
    ]
    assert sorted(tried) == (~held).nonzero()[0].tolist()


def test_every_figure_of_the_trust_report_leads_to_its_rows(editor):
    run = make_run(FUZZY)
    page = editor.get(f"/graders/{run.entries[0].version.grader_id}/trust/")
    rows = {
        name: [line.number for line in editor.get(url.partition("#")[0]).context["listed_rows"]]
        for name, url in page.context["links"].items()
    }
    assert (rows["true_pass"], rows["false_fail"], rows["true_fail"], rows["false_pass"]) == (
        [1, 3],
        [2],
        [4, 5],
        [],
    )
    assert all(line.link for line in page.context["figures"])


def test_a_version_shows_its_words_changed_and_can_be_run_against_the_last_and_restored(editor):
    grader = make_run(CONTAINS).entries[0].version.grader
    url = save_version(
        grader=grader,
        definition=CONTAINS | {"name": "contains exactly", "operation": "like"},
        author=None,
    ).get_absolute_url()
    assert re.findall("<(ins|del)>(.*?)</", editor.get(url).text) == [
        ("ins", "exactly"),
        ("del", "ignoring "),
        ("ins", "in the same "),
    ]
    editor.post(f"{url}run/")
    finish(Run.objects.first())
    assert "0 fixed, 1 broken" in editor.get(url).text
    editor.post(f"/graders/{grader.pk}/versions/1/restore/")
    assert grader.versions.get(number=3).definition == CONTAINS


def test_a_breakdown_gives_each_groups_figures_and_rows(editor):
    run = make_run(CONTAINS, FUZZY)
    (passes, link), (fails, _) = editor.get(f"/compare/?run={run.pk}&by=human_label").context[
        "groups"
    ]
    assert [(each.name, each.figures[0][0].value) for each in (passes, fails)] == [
        ("pass", 2 / 3),
        ("fail", 0.5),
    ]
    assert sorted(
        line.number for line in editor.get(link.partition("#")[0]).context["listed_rows"]
    ) == [
        1,
        2,
        3,
    ]


def test_a_newcomer_has_rows_to_label_in_the_demo_and_cannot_see_its_labels(editor):
    run = install_demo()
    entry, start = run.entries[1].pk, f"/review/data/{run.dataset_id}/"
    asking = editor.get(f"{start}?entry={entry}").url
    page = editor.post(
        asking, {"name": "Good?", "kind": "pass_fail", "low": 1, "high": 5}, follow=True
    )
    name, _, left = page.context["queues"][0]
    assert (name, left, page.context["entry"].pk) == ("random", 60, entry)
    own = page.context["question"].get_absolute_url()
    assert editor.get(start).url == own
    assert "model_label" not in editor.get(f"{own}queue/random/").text


def test_a_queue_with_rows_leads_when_every_row_has_a_label(editor):
    question = make_run(CONTAINS).dataset.questions.get()
    name, _, left = editor.get(question.get_absolute_url()).context["queues"][0]
    assert (name, left) == ("disagreements", 2)


@pytest.mark.parametrize(("labels", "is_offered"), [(29, False), (30, True)])
def test_a_queue_offers_the_trust_report_once_there_are_enough_labels(editor, labels, is_offered):
    rows = [row | {"human_label": "pass" * (n < labels)} for n, row in enumerate(numbered(40))]
    question = make_run(CONTAINS, dataset=make_dataset(rows)).dataset.questions.get()
    page = editor.get(f"{question.get_absolute_url()}queue/random/")
    assert ("See the trust report" in page.text) == is_offered


def test_a_run_on_other_answers_is_never_checked_by_the_usual_answers_labels(editor):
    first = make_run(CONTAINS)
    (entry,), dataset = first.entries, first.dataset
    choice = Choice.of(entry.version)
    other = finish(create_run(dataset=dataset, choices=[choice], roles={"output": "input"}))
    trust = f"/graders/{entry.version.grader_id}/trust/"
    assert "60% of 5 rows" in editor.get(trust).text
    report = editor.get(trust, {"entry": other.entries[0].pk})
    assert report.context["trust"].match is None
    assert "No answer in “input” has both a verdict and a label" in report.text

    question = dataset.questions.get().get_absolute_url()
    assert editor.get(question).context["scope"].entries == [entry]
    queues = editor.get(question, {"entry": other.entries[0].pk})
    assert queues.context["scope"].entries == other.entries
    assert queues.context["labelled"] == 0
    page = editor.get(other.get_absolute_url()).text
    again = unescape(re.search(r'href="([^"]+)">Run the latest', page)[1])
    assert editor.get(again).context["form"]["output"].value() == "input"
