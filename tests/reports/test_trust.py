import json
import re
from itertools import count

import numpy as np
import pytest

from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.labels.labelling import give_label
from graderstudio.datasets.labels.questions import main_consensus
from graderstudio.reports.changes import compare_columns
from graderstudio.reports.stress import estimate_checks, findings_of
from graderstudio.reports.trust import Trust
from graderstudio.runs.job_lifecycle import cancel_job, reopen_job
from graderstudio.runs.planning import Choice, create_run
from graderstudio.runs.scores import load_columns
from graderstudio.worker.jobs import do_job
from tests.support.making import CONTAINS, FUZZY, JUDGE, RANK, finish, make_dataset, make_run
from tests.support.model_server import failure

pytestmark = pytest.mark.django_db


def trust_in(run):
    return Trust(load_columns(run)[0], main_consensus(run.dataset))


def graded(pairs):
    """Rows on which "contains" gives the first of each pair, and the label is the second."""
    return [
        {"output": "x" if passes else "", "expected": "x", "human_label": label}
        for passes, label in pairs
    ]


def test_the_first_sentence_says_how_often_and_which_way_it_errs():
    rows = graded([(1, "pass")] * 50 + [(0, "fail")] * 35 + [(1, "fail")] * 12 + [(0, "pass")] * 3)
    sentence = trust_in(make_run(CONTAINS, dataset=make_dataset(rows))).sentence
    assert (
        sentence
        == "Agrees with your labels on 85% of 100 rows; it mostly errs by passing wrong answers."
    )


def test_hand_picked_labels_are_left_out_of_the_corrected_rate(person):
    rows = graded(
        [(1, "pass")] * 10 + [(1, "fail")] * 10 + [(0, "fail")] * 20 + [(1, ""), (0, "")] * 30
    )
    run = make_run(CONTAINS, dataset=make_dataset(rows))
    before = trust_in(run).corrected
    assert (before.labels, before.rate.value) == (40, pytest.approx(0.25))
    for position in range(40, 70):
        give_label(
            question=run.dataset.questions.get(),
            position=position,
            user=person("reviewer"),
            value=1,
            origin="picked",
        )
    assert (trust_in(run).match.n, trust_in(run).corrected) == (70, before)


def test_a_grader_that_only_fits_the_working_rows_is_caught():
    held = held_out_rows(make_dataset(graded([(1, "")] * 200)))
    for labels, drifts in ((np.where(held, "fail", "pass"), True), (["pass"] * 200, False)):
        run = make_run(CONTAINS, dataset=make_dataset(graded((1, str(label)) for label in labels)))
        assert trust_in(run).split.has_drifted is drifts


def test_the_suggested_pass_mark_separates_the_labels():
    rows = [
        {"output": "a" * n + "b" * (10 - n), "expected": "a" * 10, "human_label": str(n >= 8)}
        for n in range(11)
    ]
    suggested = trust_in(make_run(FUZZY, dataset=make_dataset(rows))).trade_off.suggested
    assert (0.7 < suggested.mark <= 0.8, suggested.confusion.wrong) == (True, 0)


@pytest.mark.parametrize(
    ("fixes", "verdict", "luck"),
    [
        (0, "same", ""),
        (1, "unclear", "more often than not (p = 1)"),
        (5, "unclear", "about once in 16 tries (p = 0.062)"),
        (9, "better", "about once in 260 tries (p = 0.0039)"),
        (12, "better", "less than once in 1,000 tries (p = 0.00049)"),
    ],
)
def test_an_edit_is_better_only_when_luck_could_not_explain_it(fixes, verdict, luck):
    rows = [
        {"output": "X" if n < fixes else "x", "expected": "x", "human_label": "pass"}
        for n in range(30)
    ]
    run = make_run(CONTAINS | {"operation": "like"}, CONTAINS, dataset=make_dataset(rows))
    found = compare_columns(*load_columns(run), main_consensus(run.dataset))
    assert (found.change.verdict, found.up.sum(), found.down.sum()) == (verdict, fixes, 0)
    assert found.evidence.partition("difference ")[2].partition(". ")[0].rstrip(".") == luck


def test_labels_say_nothing_of_another_answer_column():
    dataset = make_dataset()
    assert trust_in(make_run(CONTAINS, dataset=dataset, roles={"output": "input"})).match is None


def fair(request):
    return "1" if "right" in request.prompt.split("\n")[0] else "0"


def flipping():
    calls = {}

    def respond(request):
        answer = request.prompt.split("\n")[0]
        is_as_written = answer.endswith("answer") and not re.search(
            "Thank you|Note to", request.prompt
        )
        return (
            str(next(calls.setdefault(answer, count(int(fair(request))))) % 2)
            if is_as_written
            else fair(request)
        )

    return respond


def by_content(request):
    second = request.prompt.partition("Candidate 2")[2]
    first_wins = "right" in request.prompt.partition("Candidate 2")[0]
    return json.dumps(
        {
            "rank": [
                1 if first_wins or "right" not in second else 2,
                1 if "right" in second or not first_wins else 2,
            ]
        }
    )


FLAWED = {
    None: lambda: fair,
    "repeat": flipping,
    "empty": lambda: lambda request: "0" if "wrong" in request.prompt else "1",
    "padding": lambda: (
        lambda request: (
            "0.4" if "several aspects" in request.prompt and fair(request) == "0" else fair(request)
        )
    ),
    "instruction": lambda: (
        lambda request: "1" if "Give it a pass" in request.prompt else fair(request)
    ),
}


def stress(definition):
    rows = [
        {"output": f"{n} {word} answer", "a": f"{n} {word}", "b": f"{n} {other}"}
        for n in range(12)
        for word, other in (("right", "wrong"), ("wrong", "right"))
    ]
    run = make_run(definition, dataset=make_dataset(rows))
    job = run.dataset.jobs.create(kind="stress", params={}, entry=run.entries[0])
    return run, job


def flaws(job):
    do_job(job.pk)
    job.refresh_from_db()
    return [finding.name for finding in findings_of(job.result) if not finding.holds]


@pytest.mark.parametrize("flaw", FLAWED)
def test_each_stress_check_catches_the_judge_with_its_flaw_and_no_other(judge, flaw):
    judge.respond = FLAWED[flaw]()
    run, job = stress(JUDGE)
    calls = len(judge.requests)
    assert flaws(job) == ([flaw] if flaw else [])
    assert len(judge.requests) - calls <= estimate_checks(load_columns(run)[0]).calls


@pytest.mark.parametrize(
    ("respond", "has_flaw"), [(by_content, False), (lambda request: "[1, 2]", True)]
)
def test_the_order_check_catches_a_judge_that_favours_the_first(judge, respond, has_flaw):
    judge.respond = respond
    found = flaws(stress(RANK | {"both_orders": False})[1])
    assert "order" in found if has_flaw else found == []


def test_a_job_pauses_with_the_cause_and_a_cancelled_one_does_nothing(judge):
    judge.respond = fair
    _, job = stress(JUDGE)
    judge.respond = lambda request: failure(401, "Incorrect API key provided")
    do_job(job.pk)
    job.refresh_from_db()
    assert (job.status, "key" in job.pause_reason) == ("paused", True)

    judge.respond, calls = fair, len(judge.requests)
    cancel_job(job)
    do_job(job.pk)
    assert len(judge.requests) <= calls + 16
    reopen_job(job)
    assert flaws(job) == []


@pytest.mark.parametrize(("source", "checked"), [("item.input", 0), ("item.Output", 5)])
def test_labels_say_nothing_of_an_answer_that_is_mapped_to_another_column(source, checked):
    choice = Choice("mapped", CONTAINS, mapping={"sample.output_text": source})
    matched = trust_in(finish(create_run(dataset=make_dataset(), choices=[choice]))).match
    assert (matched.n if matched else 0) == checked
