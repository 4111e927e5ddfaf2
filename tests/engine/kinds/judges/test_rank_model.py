import json

import pytest

from tests.support.engine import Replies, grade
from tests.support.making import RANK


def prefers(word):
    """A judge that ranks first whichever candidate contains the word."""

    def rank(request):
        lines = request.messages[-1]["content"].splitlines()
        candidates = [line for line in lines if "Candidate" in line]
        places = [1 if word in candidate else 2 for candidate in candidates]
        return json.dumps({"reason": "", "rank": places})

    return Replies(rank)


def test_a_ranking_that_holds_in_both_orders_names_a_winner():
    result = grade(RANK, prefers("good"), a="bad", b="good")
    assert result.score == 0
    assert result.outcome == 2
    assert result.reason == "B wins."


def test_a_verdict_that_changes_with_the_order_is_a_tie():
    result = grade(RANK, Replies('{"rank": [1, 2]}'), a="x", b="y")
    assert result.score == 0.5
    assert result.reason == "Tie (order decided)."


def test_a_candidate_that_cannot_be_read_does_not_make_the_other_lose():
    ranking = RANK | {"candidates": ["{{ item.a }}", "{{ sample.output_json.reply }}"]}
    result = grade(ranking, prefers("good"), a="good", output="not JSON")
    assert result.score is None
    assert result.error_kind == "bad_data"


def test_a_rank_gives_each_candidates_place():
    three = RANK | {"candidates": ["x", "y", "z"], "both_orders": False}
    result = grade(three, Replies('{"reason": "...", "rank": [2, 3, 1]}'))
    assert result.outcome == 3
    assert result.score == 0.5


@pytest.mark.parametrize(
    "reply", ['{"rank": [1]}', '{"rank": [0, 1]}', '{"rank": [2, 2]}', '{"rank": "A"}', "both"]
)
def test_a_ranking_that_does_not_place_everyone_is_an_error(reply):
    assert grade(RANK, Replies(reply), a="x", b="y").status == "error"
