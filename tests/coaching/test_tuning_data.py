import json

import pytest

from graderstudio.coaching import tuning_data
from graderstudio.coaching.tuning_data import FORMATS, PARTS, Size
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.labels.labelling import give_label
from graderstudio.engine import Grader
from graderstudio.engine.forms import starter
from graderstudio.engine.validation import parse_spec
from tests.support.engine import Replies, grade
from tests.support.making import CAPITALS, JUDGE, RANK, RUBRIC, make_dataset
from tests.support.training import locker_pairs, lockers

pytestmark = pytest.mark.django_db

SCORED = [{"input": "Why?", "output": f"Answer {n}", "rating": n} for n in (1, 2, 4, 5)]
PAIRS = [{"a": "x", "b": "y", "winner": side} for side in ("A", "B", "tie")]
LABELS = starter("label_model") | {"labels": ["fine", "rude"], "passing_labels": ["fine"]}


def export(name, rows, judge=None):
    dataset = make_dataset(rows) if isinstance(rows, list) else rows
    return FORMATS[name](dataset.questions.get(), judge and parse_spec(judge))


@pytest.mark.parametrize(
    ("judge", "rows", "scores"),
    [
        (RUBRIC, CAPITALS, [1, 1, 1, 0, 0]),
        (RUBRIC | {"scale": "one_to_five"}, SCORED, [1, 2, 4, 5]),
        (LABELS, CAPITALS, [1, 1, 1, 0, 0]),
        (JUDGE, SCORED, [0, 0.25, 0.75, 1]),
        (JUDGE | {"range": [0, 5]}, SCORED, [1, 2, 4, 5]),
        (starter("llm_judge"), CAPITALS, [1, 1, 1, 0, 0]),
        (RANK | {"both_orders": False}, PAIRS, [1, 0, 0.5]),
    ],
)
def test_a_line_is_the_judges_exact_prompt_and_a_reply_that_it_reads_as_the_label(
    judge, rows, scores
):
    lines = export("supervised", rows, judge).lines("training")
    for line, row, score in zip(lines, rows, scores, strict=True):
        *prompt, reply = line["messages"]
        model = Replies(reply["content"])
        assert grade(judge, model, **row).score == score
        assert (model.requests[0].messages, reply["role"]) == (prompt, "assistant")


def test_the_reason_is_a_note_that_agrees_with_the_label(person):
    dataset = make_dataset()
    question = dataset.questions.get()
    for rater, value, note in [("ann", 1, "Names Paris."), ("bob", 0, "Too short.")]:
        user = person("reviewer", rater)
        give_label(
            question=question, position=0, user=user, value=value, note=note, origin="picked"
        )
    reply = next(export("supervised", dataset, RUBRIC).lines("training"))["messages"][-1]
    assert json.loads(reply["content"]) == {"reason": "Names Paris.", "result": "yes"}


@pytest.mark.parametrize(
    ("judge", "rows", "rewards"),
    [(RUBRIC, CAPITALS, [1, 1, 1, 0, 0]), (RUBRIC | {"scale": "one_to_five"}, SCORED, [1, 0.75, 0.25, 0]), (RANK, PAIRS, [1, 0, 0]), (starter("llm_judge"), CAPITALS, [1, 1, 1, 0, 0])],
)  # fmt: skip
def test_the_reinforcement_grader_rewards_each_lines_own_verdict(judge, rows, rewards):
    data = export("reinforcement", rows, judge)
    first_reply = next(export("supervised", rows, judge).lines("training"))["messages"][-1][
        "content"
    ]
    lines = list(data.lines("training"))
    with Grader(data.documents()["grader"]) as reward:
        assert [reward.grade(line, first_reply).score for line in lines] == rewards
        assert reward.grade(lines[0], "Hmm.").score == 0
    assert {line["messages"][-1]["role"] for line in lines} == {"user"}


def test_held_out_rows_are_only_in_the_validation_file():
    dataset = make_dataset(lockers())
    held = {
        row["input"]
        for row, is_held in zip(lockers(), held_out_rows(dataset), strict=True)
        if is_held
    }
    data = export("pairs", dataset)
    training, validation = ({line["prompt"][0]["content"] for line in data.lines(p)} for p in PARTS)
    assert (validation, training & held, len(training | held)) == (held, set(), 40)
    assert data.size("validation") == Size(2 * len(held), is_exact=True)


def test_scores_pair_the_best_with_the_worst_of_the_same_question():
    rows = [*SCORED, {"input": "Other?", "output": "Alone", "rating": 3}]
    lines = export("pairs", rows).lines("training")
    found = [(line["chosen"][0]["content"], line["rejected"][0]["content"]) for line in lines]
    assert found == [("Answer 5", "Answer 1"), ("Answer 4", "Answer 2")]


def test_pair_labels_in_openais_shape_with_ties_left_out():
    first, second = locker_pairs(2)
    rows = [first | {"context": "Be brief."}, second | {"winner": "tie"}]
    assert list(export("openai-pairs", rows).lines("training")) == [
        {
            "input": {"messages": [{"role": "system", "content": "Be brief."}, {"role": "user", "content": "Locker 0?"}]},
            "preferred_output": [{"role": "assistant", "content": "red"}],
            "non_preferred_output": [{"role": "assistant", "content": "Surely amber"}],
        }
    ]  # fmt: skip


def test_a_large_file_is_not_written_just_to_be_counted(monkeypatch):
    monkeypatch.setattr(tuning_data, "MAX_COUNTED", 2)
    assert export("supervised", CAPITALS, RUBRIC).size("training") == Size(5, is_exact=False)


@pytest.mark.parametrize(
    ("name", "rows", "judge", "expected"),
    [
        ("supervised", CAPITALS, None, "needs a judge's prompt"),
        ("supervised", CAPITALS, RUBRIC | {"criteria": [*RUBRIC["criteria"], {"name": "Kind", "description": "Kind."}]}, "several criteria"),
        ("supervised", CAPITALS, starter("label_model"), "one verdict that passes"),
        ("supervised", SCORED, RUBRIC, "a judge that gives a score"),
        ("supervised", PAIRS, RUBRIC, "compare two answers"),
        ("supervised", CAPITALS, RANK, "each about one"),
        ("supervised", CAPITALS, JUDGE | {"input": [{"content": "{{ item.lost }}"}]}, "item.lost isn't a column"),
        ("reinforcement", CAPITALS, JUDGE | {"input": [{"role": "system", "content": "Hi"}]}, "end with a user message"),
        ("pairs", CAPITALS, None, "labelled better than another"),
        ("pairs", PAIRS, None, "Mark the question column"),
    ],
)  # fmt: skip
def test_a_format_that_is_not_available_says_why(name, rows, judge, expected):
    with pytest.raises(RefusedError, match=expected):
        export(name, rows, judge).size("training")
