import pytest
from django.urls import reverse

from graderstudio.runs.models import Job, Run
from tests.support.api import do_the_work
from tests.support.making import CONTAINS, make_dataset, make_grader, tallies
from tests.support.model_server import in_turn

ASKED = {"user": "Capital of {{ item.input }}", "column": "new"}


def post(editor, dataset, headers=None, **changes):
    return editor.post(
        reverse("generation-new", args=[dataset.pk]), ASKED | changes, headers=headers
    )


def test_the_preview_shows_a_real_row_and_the_cost_and_starts_nothing(editor, judge):
    page = post(editor, make_dataset(), {"HX-Request": "true"}, row=2).text
    assert "Italy?</mark>" in page
    assert "5 model calls" in page
    assert not Job.objects.exists()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"column": "Output"}, "already"),
        ({"user": "{{ item.inptu }}"}, "Did you mean item.input"),
        ({"user": "{{ item.input.lower() }}"}, "call functions"),
        ({"format": "json"}, "must be JSON"),
        ({"schema": '{"type": "word"}'}, "valid JSON Schema"),
        ({"tools": '["search"]'}, "Write a list"),
    ],
)
def test_a_mistake_is_explained_before_anything_is_paid(editor, judge, changes, words):
    assert words in post(editor, make_dataset(), **changes).text
    assert not Job.objects.exists()


def test_a_name_is_taken_as_soon_as_its_job_starts(editor, judge):
    dataset = make_dataset()
    assert [post(editor, dataset).status_code for _ in range(2)] == [302, 200]


@pytest.mark.parametrize("answer", ["{{ sample.output_text }}", "{{ item.output }}"])
def test_the_new_column_is_compared_with_the_old_under_the_same_grader(editor, judge, answer):
    judge.respond = in_turn("Paris")
    page, grader = post(editor, make_dataset()).url, make_grader(CONTAINS | {"input": answer})
    do_the_work()
    editor.post(f"{page}compare/", {"other": "output", "graders": [grader.pk]})
    do_the_work()
    old, new = Run.objects.order_by("pk")
    assert [tallies(run)[0].passed for run in (old, new)] == [3, 1]
    link = f"{reverse('compare')}?g={old.entries[0].pk}&g={new.entries[0].pk}"
    shown = editor.get(page).text
    assert link.replace("&", "&amp;") in shown
    assert shown.index("<strong>20%</strong> pass") < shown.index("<strong>60%</strong> pass")
    comparison = editor.get(link).text
    assert "contains on output" in comparison
    assert "contains on new" in comparison
    assert "output</span> Oslo" in comparison
    assert comparison.count("new</span> Paris") == 5


def test_a_column_that_is_not_the_question_is_never_sent_unasked(editor, judge):
    dataset = make_dataset([{"Ticket": "T-1", "answer": "Hello"}])
    page = editor.get(reverse("generation-new", args=[dataset.pk])).text
    assert "Say what to ask" in page
    assert "T-1" not in page
