import numpy as np
import pytest

from graderstudio.coaching.training import split
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.labels.questions import main_consensus
from graderstudio.graders.models import Grader
from graderstudio.reports.summary import summarise
from graderstudio.reports.trust import Trust
from graderstudio.runs.scores import load_columns
from tests.support.engine import grade, problems
from tests.support.making import make_dataset, make_run
from tests.support.training import TRAINED, locker_pairs, lockers, train_on

pytestmark = pytest.mark.django_db


def test_it_learns_what_the_simple_rule_misses_and_saves_nothing():
    job = train_on(lockers())
    result, held = job.result, held_out_rows(job.dataset).sum()
    assert (result["test"]["n"], result["trained_on"]) == (held, 160 - held)
    assert (result["test"]["kappa"], result["baseline"]["test"]["kappa"]) == (1, 0.5)
    assert result["verdict"] == "It clearly beats the simple rule."
    assert result["features"][0]["feature"].startswith("reference.")
    assert problems(result["definition"]) == []
    assert grade(
        result["definition"], input="Door?", expected="teal | code 9", output="It is teal."
    ).passed
    assert not Grader.objects.exists()


def test_held_out_labels_have_no_say_in_the_weights_or_the_mark():
    rows, honest = lockers(), train_on(lockers())
    for position in np.flatnonzero(held_out_rows(honest.dataset)):
        rows[position]["human_label"] = {"pass": "fail", "fail": "pass"}[
            rows[position]["human_label"]
        ]
    flipped = train_on(rows).result
    for key in ("weights", "pass_threshold"):
        assert flipped["definition"][key] == honest.result["definition"][key]
    assert flipped["test"]["accuracy"] == 0
    assert flipped["verdict"].startswith("It does no better")


def test_a_scale():
    rows = [row | {"human_label": 5 if row["human_label"] == "pass" else 2} for row in lockers()]
    result = train_on(rows).result
    assert result["definition"]["range"] == [2, 5]
    assert (result["test"]["pearson"] > 0.9, result["test"]["kappa"]) == (True, None)


def test_a_pair_model_runs_as_a_ranking():
    job = train_on(locker_pairs())
    assert (job.result["test"]["accuracy"], job.result["baseline"]["test"]["accuracy"]) == (1, 1)
    assert job.result["baseline"]["name"] == "The shorter answer wins"
    run = make_run(job.result["definition"], dataset=job.dataset)
    summary = summarise(run, load_columns(run), main_consensus(job.dataset))["graders"]["Lockers"]
    assert summary["win_rates"] == {"A wins": 0.5, "B wins": 0.5, "Tie": 0}
    assert summary["agreement"]["accuracy"] == 1


def test_with_no_reference_it_goes_by_the_answers_meaning():
    openings = {
        "pass": [
            "So sorry about",
            "Thank you for mentioning",
            "Apologies for",
            "Happy to help with",
        ],
        "fail": [
            "Stop whining about",
            "Only idiots care for",
            "Quit moaning about",
            "Get lost with",
        ],
    }
    things = ["the delay", "your parcel", "the refund", "that invoice", "your login", "the fee"]
    rows = [
        {"output": f"{opening} {thing}.", "label": label}
        for thing in things
        for label, texts in openings.items()
        for opening in texts
    ]
    result = train_on(rows, use_embeddings=True).result
    assert (result["test"]["accuracy"], result["features"][0]["feature"]) == (1, "answer.content")
    assert result["baseline"]["name"].startswith("Always")


def test_small_data_has_whole_groups_set_aside_and_says_so():
    parts = split.split_labels(main_consensus(make_dataset(lockers(12))))
    assert len(parts.held) >= split.MIN_TO_MEASURE
    assert not set(parts.held // 4) & set(parts.learning // 4)
    assert "set aside for this training alone" in parts.notes[0]


def test_questions_on_both_sides_of_the_split_are_pointed_out():
    rows = [{key: value for key, value in row.items() if key != "group"} for row in lockers()]
    assert "Mark a group column" in split.split_labels(main_consensus(make_dataset(rows))).notes[0]


def test_many_labels_are_sampled_and_unusable_rows_left_out(monkeypatch):
    monkeypatch.setattr(split, "MAX_TO_LEARN_FROM", 60)
    rows = [row | {"expected": ""} if n % 5 == 0 else row for n, row in enumerate(lockers())]
    result = train_on(rows).result
    assert 40 < result["trained_on"] < 60
    assert result["notes"][0].startswith("A random 60 of the")
    assert result["notes"][-1].endswith("This row has no right answer to compare with.")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (lockers(4), "at least 20 labelled rows, and “human_label” has 16"),
        ([row | {"human_label": "pass"} for row in lockers(9)], "All of the labelled rows have the same label, “Pass”"),
        ([row | {"winner": "tie"} for row in locker_pairs()], "the same label, “Tie”"),
        ([{"old": "a", "new": "b", "winner": "A"}] * 30, "Choose the columns of A and B"),
        ([{"text": "a", "label": n % 2} for n in range(30)], "No column is marked as the answer"),
    ],
)  # fmt: skip
def test_what_cannot_be_learned_is_refused_in_plain_words(rows, expected):
    with pytest.raises(RefusedError, match=expected):
        train_on(rows)


def test_the_trust_report_leads_with_the_held_out_rows():
    job = train_on(lockers())
    inside = {"type": "multi", "name": "both", "graders": {"a": TRAINED}, "calculate_output": "a"}
    run = make_run(job.result["definition"], inside, dataset=job.dataset)
    alone, combined = (
        Trust(each, main_consensus(job.dataset)).sentence for each in load_columns(run)
    )
    assert alone.startswith(
        f"It agreed with the labels on 100% of {job.result['test']['n']} held-out rows"
    )
    assert all(each.endswith("rows that it was trained on.") for each in (alone, combined))
