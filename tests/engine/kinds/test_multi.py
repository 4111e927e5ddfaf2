import pytest

from tests.support.engine import Replies, grade, problems
from tests.support.making import CONTAINS, FUZZY, JUDGE

MULTI = {
    "type": "multi",
    "graders": {"has": CONTAINS, "near": FUZZY},
    "calculate_output": "0.8 * has + 0.2 * near",
}


def test_multi_shows_each_part():
    result = grade(MULTI, output="abcd", expected="ab")
    assert result.score == pytest.approx(0.8 + 0.2 * 2 / 3)
    verdicts = [(part["name"], part["verdict"]) for part in result.details["parts"]]
    assert verdicts == [("has", "1"), ("near", "0.67")]


def test_a_list_of_parts_is_keyed_by_name():
    listed = MULTI | {"graders": [CONTAINS, FUZZY], "calculate_output": "min(contains, fuzzy)"}
    assert grade(listed, output="ab", expected="ab").score == 1


def test_a_part_in_error_is_an_error_and_its_calls_are_kept():
    with_a_judge = MULTI | {"graders": {"has": CONTAINS, "near": JUDGE}}
    result = grade(with_a_judge, Replies("hmm"), output="a", expected="a")
    assert result.score is None
    assert result.error_kind == "unreadable_reply"
    assert result.details["calls"][0]["reply"] == "hmm"


def test_every_mistake_in_a_formula_is_named():
    (problem,) = problems(MULTI | {"calculate_output": "0.5 * has_score + near)"})
    assert "“)” with no “(”" in problem
    assert "uses “has_score”, but the checks are called “has” and “near”" in problem


def test_a_parts_mistake_has_its_place_and_a_multi_holds_no_multi():
    found = problems(MULTI | {"graders": {"has": CONTAINS | {"operation": 1}, "near": MULTI}})
    assert found[0].startswith("error: graders.has.operation:")
    assert "can't hold another" in found[1]
