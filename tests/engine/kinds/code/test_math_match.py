from importlib.util import find_spec

import pytest

from graderstudio.engine.forms import starter
from graderstudio.engine.sandbox import Limits, Sandbox
from tests.support.sandbox import grade_in

pytestmark = pytest.mark.skipif(not find_spec("math_verify"), reason="needs the math extra")

MATH = starter("math_match")


@pytest.mark.parametrize(
    ("answer", "expected", "score"),
    [
        (r"So the answer is $\frac{1}{2}$.", "0.5", 1),
        (r"3 + 4 gives \boxed{7}", 7, 1),
        ("Since 2x = 8 we get 4.", "4", 1),
        ("She pays $2 and keeps $18.", "18", 1),
        ("x**2 - 1", "(x-1)(x+1)", 1),
        ("sqrt((1+1)*4)", r"2\sqrt{2}", 1),
        ("1e3", "1,000", 1),
        ("2**-1", "50%", 1),
        ("It moves at 5 m/s.", "5", 1),
        ("The area is 12 cm^2", "12", 1),
        ("答案是42。", "42", 1),
        ("1 1/2", "1.5", 1),
        ("The answer is 2x + 1.", "1+2x", 1),
        ("The answer is 2x + 1.", "2", 0),
        (r"The answer is 2\sqrt{3}", "2", 0),
        ("2abc", "2", 0),
        ("-3", "3", 0),
        ("I don't know.", "4", 0),
        ("", "4", 0),
    ],
)
def test_equivalence(sandbox, answer, expected, score):
    assert grade_in(sandbox, MATH, output=answer, expected=expected).score == score


def test_any_of_several_right_answers_counts(sandbox):
    result = grade_in(sandbox, MATH | {"reference_separator": "|"}, output="-2", expected="2 | -2")
    assert result.reason == "The answer gives “-2”, which equals “-2”."


@pytest.mark.parametrize("expected", ["", "Paris", r"\frac{"])
def test_an_unreadable_expected_answer_is_an_error(sandbox, expected):
    assert grade_in(sandbox, MATH, output=expected, expected=expected).error_kind == "bad_data"


def test_a_failure_to_compare_is_an_error(sandbox):
    result = grade_in(sandbox, MATH, output="1/0", expected="1/0")
    assert result.error.startswith("Comparing the math failed")


def test_running_out_of_time_is_an_error():
    with Sandbox(allow_unisolated=True, limits=Limits(seconds=0.01)) as sandbox:
        assert grade_in(sandbox, MATH, output="1", expected="1").error_kind == "timeout"
