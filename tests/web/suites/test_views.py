import pytest

from graderstudio.runs.models import Suite
from graderstudio.runs.planning import Choice
from graderstudio.runs.suites import save_suite
from tests.support.api import do_the_work
from tests.support.making import make_dataset, make_grader


def make_suite(owner, **options):
    choice = Choice.of(make_grader().latest, **options)
    return save_suite(suite=Suite(name="Weekly", aggregator="", owner=owner), choices=[choice])


@pytest.mark.parametrize(
    ("required", "words"),
    [(0.5, "latest run passed"), (0.9, "latest run failed"), (None, "pass rates but no verdict")],
)
def test_a_suites_page_gives_the_verdict_of_its_latest_run(editor, required, words):
    suite = make_suite(editor.user, required_pass_rate=required)
    form_data = {"suite": suite.pk, "dataset": make_dataset().pk, "rows": "all"}
    assert editor.post(f"/runs/new/?suite={suite.pk}", form_data).status_code == 302
    do_the_work()
    assert words in editor.get(suite.get_absolute_url()).text


def test_a_mapping_is_put_in_words(editor):
    suite = make_suite(editor.user, mapping={"expected": "item.Shop rules"})
    text = editor.get(suite.get_absolute_url()).text
    assert "Reads the expected answer from the “Shop rules” column" in text
