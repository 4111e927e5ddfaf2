import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graderstudio.engine.errors import GradingError
from graderstudio.engine.kinds.formulas import names_in, parse_formula

VALUES = {"a": 0.5, "b": 2.0}
FRAGMENTS = st.sampled_from([*"ab+-*/^(),.09 é", "min(", "log(", "floor(", "1e308"])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3 - 4 / 2", 5),
        ("8 / 4 / 2 - 1 - 1", -1),
        ("2 ^ 3 ^ 2", 512),
        ("-b ^ 2", -4),
        ("b ^ -1", 0.5),
        ("min(a, b, 3) + max(a) + abs(-1)", 2),
        ("floor(1.5) + ceil(a) + sqrt(4)", 4),
        ("log(exp(b))", 2),
        ("a / (1e-9 + .5 - 1E-9)", 1),
        ("0.7 + 0.2 + 0.1", 1),
    ],
)
def test_values(text, value):
    assert parse_formula(text).evaluate(VALUES) == value


@pytest.mark.parametrize(
    ("text", "mistake"),
    [
        ("a + b)", "with no “\\(”"),
        ("(a + b", "never closed"),
        ("a ** 2", "Write \\^"),
        ("a b", "“b” where"),
        ("", "ends where"),
        ("sqrt(a, b)", "one value"),
        ("__import__(a)", "isn't a function"),
        ("a.real", "“.” where"),
        ("(" * 100 + "a" + ")" * 100, "nests"),
        ("a" + "+a" * 5000, "too long"),
    ],
)
def test_mistakes_are_named(text, mistake):
    with pytest.raises(ValueError, match=mistake):
        parse_formula(text)


@pytest.mark.parametrize(
    "text", ["a / 0", "log(0)", "sqrt(-1)", "9 ^ 9 ^ 9 ^ 9", "(-8) ^ a", "1e999"]
)
def test_a_formula_with_no_value_is_an_error(text):
    with pytest.raises(GradingError):
        parse_formula(text).evaluate(VALUES)


@given(st.lists(FRAGMENTS).map("".join))
def test_any_text_gives_a_number_or_a_clear_error(text):
    with suppress(ValueError, GradingError):
        values = dict.fromkeys(names_in(text), 0.5)
        assert math.isfinite(parse_formula(text).evaluate(values))
