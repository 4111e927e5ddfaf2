import json

import pytest

from graderstudio.connections.models import Connection
from graderstudio.datasets.labels.questions import main_consensus
from graderstudio.reports.breakdown import break_down
from graderstudio.reports.summary import summarise
from graderstudio.reports.tables import ResultTable
from graderstudio.reports.verdicts import run_verdict
from graderstudio.runs import lifecycle
from graderstudio.runs.models import Suite
from graderstudio.runs.planning import Choice, Scoring, create_run
from graderstudio.runs.scores import load_columns
from tests.support.importing import import_text
from tests.support.making import (
    CONTAINS,
    FUZZY,
    JUDGE,
    RANK,
    finish,
    make_dataset,
    make_run,
    numbered,
    tallies,
)
from tests.support.model_server import ModelServer

pytestmark = pytest.mark.django_db

OUT_OF_FIVE = JUDGE | {"range": [1, 5]}
COSINE = FUZZY | {"evaluation_metric": "cosine"}
HARNESS = """
name: Answers
threshold: 0.6
graders:
  - {type: contains, name: has, weight: 0.7, config: {case_sensitive: false}}
  - {type: exact_match, name: exact, weight: 0.3, threshold: 0.20}
"""


def run_suite(scoring, *weighted):
    choices = [Choice(each["name"], each, weight=weight) for each, weight in weighted]
    return finish(create_run(dataset=make_dataset(), choices=choices, scoring=scoring))


@pytest.mark.parametrize(
    ("aggregator", "first_row"), [("weighted_mean", 0.8125), ("max", 1), ("min", 0.25)]
)
def test_the_overall_score_combines_normalised_scores(judge, aggregator, first_row):
    judge.respond = lambda request: "2"
    run = run_suite(Scoring(aggregator), (CONTAINS, 3), (OUT_OF_FIVE, 1))
    assert (run.entries[-1].name, load_columns(run)[-1].scores[0]) == ("overall", first_row)


def test_a_row_that_one_grader_missed_has_no_overall_score_until_it_is_retried(judge):
    judge.respond = lambda request: "hmm" if "Oslo" in request.prompt else "5"
    run = run_suite(
        Scoring("weighted_mean", required_pass_rate=0.5), (CONTAINS, 1), (OUT_OF_FIVE, 1)
    )
    assert (tallies(run)[-1].errors, run_verdict(run, tallies(run)).outcome) == (1, "incomplete")
    judge.respond = lambda request: "5"
    lifecycle.reopen_errors(run)
    assert run_verdict(finish(run), tallies(run)).outcome == "pass"


@pytest.mark.parametrize(("lower_bound", "outcome"), [(False, "pass"), (True, "fail")])
def test_a_required_rate_can_be_held_against_the_intervals_low_end(lower_bound, outcome):
    run = run_suite(Scoring("max", 1, 0.6, lower_bound), (CONTAINS, 1))
    assert run_verdict(run, tallies(run)).outcome == outcome


def test_the_overall_score_reaches_a_mark_that_it_equals(judge):
    judge.respond = lambda request: "4.6"
    assert tallies(run_suite(Scoring("min", 0.9), (OUT_OF_FIVE, 1)))[-1].passed == 5


@pytest.mark.parametrize(("score", "passed"), [("4.2", 5), ("4", 0)])
def test_a_threshold_is_a_share_of_the_graders_range(judge, score, passed):
    judge.respond = lambda request: score
    (counts,) = tallies(make_run(OUT_OF_FIVE | {"threshold": 0.8}))
    entry = counts.entry
    assert (entry.pass_mark, entry.required_pass_rate, counts.passed) == (4.2, 0.8, passed)


def test_a_rate_that_just_misses_does_not_read_as_the_required_one():
    rows = [{"output": "x" if number < 39 else "", "expected": "x"} for number in range(49)]
    run = make_run(CONTAINS | {"required_pass_rate": 0.8}, dataset=make_dataset(rows))
    assert tallies(run)[0].sentence == "79.6% of 49 graded"
    assert "passes 79.6% of rows, and 80% is required" in run_verdict(run, tallies(run)).sentence


def test_an_imported_harness_sets_both_thresholds_and_survives_a_round_trip(editor):
    import_text(editor, HARNESS)
    suite = Suite.objects.get()
    has, exact = (member.grader.latest.definition for member in suite.members.all())
    assert (has["pass_threshold"], has["required_pass_rate"], exact["required_pass_rate"]) == (
        0.6,
        0.6,
        0.2,
    )
    assert (suite.aggregator, [member.weight for member in suite.members.all()]) == (
        "weighted_mean",
        [0.7, 0.3],
    )

    def download(suite):
        return editor.get(f"/graders/suites/{suite.pk}/download.yaml").getvalue().decode()

    import_text(editor, download(suite))
    assert download(Suite.objects.latest("pk")) == download(suite)


def test_weights_are_all_or_none(editor):
    page = editor.post("/graders/import/", {"text": json.dumps([CONTAINS | {"weight": 1}, FUZZY])})
    assert "all or none" in page.text


def test_win_rates_order_consistency_and_half_credit_for_a_flip(judge):
    def rank(request):
        second_is_good = "good" in request.prompt.partition("Candidate 2")[2]
        return json.dumps({"rank": [2, 1] if second_is_good else [1, 2]})

    judge.respond = rank
    rows = [("good", "bad", "A"), ("bad", "good", "B"), ("bad", "good", "A"), ("meh", "so-so", "B")]
    dataset = make_dataset(
        [{"a": a, "b": b, "gold": gold} for a, b, gold in rows], roles={"label": "gold"}
    )
    run = make_run(RANK, dataset=dataset)
    figures = summarise(run, load_columns(run), main_consensus(dataset))["graders"]["better"]
    assert (figures["order_consistency"], figures["agreement"]["accuracy"]) == (0.75, 0.625)
    assert list(figures["win_rates"].values()) == [0.25, 0.5, 0, 0.25]
    slices, _ = break_down(ResultTable(load_columns(run), main_consensus(dataset)), "gold")
    assert {each.name: each.figures[0][1].value for each in slices} == {"A": 0.5, "B": 0.75}


def test_five_repeats_are_five_calls_and_then_none(judge):
    judge.respond = lambda request: "1"
    dataset = make_dataset(numbered(1))
    for _ in range(2):
        make_run(JUDGE | {"repeats": 5}, dataset=dataset)
        assert len(judge.requests) == 5


def test_embeddings_through_a_connection_are_batched_and_cached(judge):
    Connection.objects.update(embedding_model="embedder")
    judge.embed = lambda text: [1.0, 0.0] if text == "answer 1" else [-1.0, 0.1]
    run = make_run(COSINE, dataset=make_dataset(numbered(100)))
    assert (tallies(run)[0].passed, load_columns(run)[0].scores.min()) == (1, 0)
    assert "by embedder" in run.entries[0].results.first().reason
    requests = len(judge.embedding_requests)
    assert requests < 50
    make_run(COSINE, dataset=run.dataset)
    assert len(judge.embedding_requests) == requests


def test_with_no_connection_the_real_local_model_compares_meaning():
    answers = ["You get your money back within a month.", "Penguins can't fly.", "refund " * 400]
    rows = [{"output": answer, "expected": "Refunds take up to 30 days."} for answer in answers]
    close, far, long = (
        make_run(COSINE, dataset=make_dataset(rows)).entries[0].results.order_by("position")
    )
    assert close.score > far.score + 0.3
    assert (
        "MiniLM" in close.reason,
        "cut to fit" in close.reason,
        "cut to fit" in long.reason,
    ) == (True, False, True)


def test_an_endpoint_in_a_definition_only_picks_among_the_connections(judge, monkeypatch):
    monkeypatch.setenv("OTHER_SECRET", "do-not-send")
    judge.respond = lambda request: "7"
    with ModelServer() as stranger:
        config = {
            "prompt_template": "{{output}}",
            "endpoint": stranger.url,
            "api_key_env": "OTHER_SECRET",
        }
        assert tallies(make_run({"type": "llm_judge", "config": config}))[0].passed == 5
    assert stranger.paths == []
    assert "do-not-send" not in str(judge.requests[0].headers)


def test_a_python_grader_and_mapper_run_where_the_data_folder_is_out_of_reach(settings):
    peek = f"def grade(sample, item):\n    return len(open({str(settings.HOME / 'secret.key')!r}).read())"
    mapper = "def transform(item):\n    return {'expected': item['expected'][1 // (item['input'] != 'Peru?') - 1]}"
    run = make_run({"type": "python", "source": peek}, CONTAINS, mapper=mapper)
    peeking, contains = tallies(run)
    assert (peeking.errors, contains.passed, contains.errors) == (5, 3, 1)
    assert "line 2" in run.entries[1].results.get(score=None).reason.lower()
