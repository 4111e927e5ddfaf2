import pytest

from tests.support.checks import Check

numbers = Check("number_match")


@pytest.mark.parametrize(
    ("output", "expected", "fields", "score"),
    [
        ("It is $1,250.00.", 1250, {}, 1),
        ("1,2,3", "2", {}, 1),
        ("pages 10-20", "20", {}, 1),
        ("It is -$5", "−5", {}, 1),
        ("It is -5", "5", {}, 0),
        ("about .5", "5e-1", {}, 1),
        ("答案是４２", "42", {}, 1),
        ("9007199254740993", "9007199254740992", {}, 0),
        ("1.1", "1", {"tolerance": "0.10"}, 1),
        ("1.11", "1", {"tolerance": 0.1}, 0),
        ("-95", "-100", {"tolerance_percent": 5}, 1),
        ("94", "100", {"tolerance_percent": 5}, 0),
        ("1.234,5 €", "1234,50", {"decimal_comma": True}, 1),
        ("3,5 €", 3.5, {"decimal_comma": True}, 1),
        ("0,125", "0.125", {"decimal_comma": True}, 1),
        ("1250", "1.250", {"decimal_comma": True}, 1),
        ("3 boxes", "3 boxes of 12", {}, 0.5),
        ("36, or rather 35", "36", {"look_at": "last"}, 0),
        ("3 x 12 = 36", "36", {"look_at": "last"}, 1),
        ("many", "36", {"look_at": "last"}, 0),
        pytest.param("9" * 1_500_000, "1", {}, 0, id="huge"),
    ],
)
def test_scores(output, expected, fields, score):
    assert numbers(output, expected, **fields).score == score


def test_an_expected_answer_without_a_number_is_an_error():
    assert numbers("12", "twelve").error_kind == "bad_data"
