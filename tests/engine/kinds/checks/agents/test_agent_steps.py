import pytest

from tests.support.checks import Check

check = Check("agent_steps")


def steps(*results):
    """The same call again and again, once for each result."""
    return [{"name": "poll", "arguments": {}, "result": result} for result in results]


def test_loops_count_repeats_of_a_call_with_its_arguments():
    pages = [{"name": "read", "arguments": {"page": page}} for page in (1, 2, 1, 2)]
    assert check(pages, measure="loops").score == 0.5
    assert check(pages[:2], measure="loops").score == 1


def test_information_gain_is_the_mean_share_of_new_words():
    result = check(steps("red fox", "red hen", "Fox!", ""), measure="information_gain")
    assert result.score == (1 + 0.5 + 0 + 0) / 4
    assert "Call 3, to “poll”" in result.reason


def test_information_gain_needs_results():
    assert check(steps(None), measure="information_gain").error_kind == "bad_data"
    assert check([], measure="information_gain").score == 0


@pytest.mark.parametrize(
    ("results", "needed", "score"),
    [
        ("abcd", "", 1),
        ("aaab", "", 0.5),
        ("abcd", 1, 0.25),
        ("ab", "5.0", 1),
        ("", 2, 0),
        ("", 0, 1),
    ],
)
def test_efficiency(results, needed, score):
    assert check(steps(*results), measure="efficiency", needed_steps=needed).score == score


def test_needed_steps_must_be_a_number():
    assert check(steps("a"), measure="efficiency", needed_steps="few").error_kind == "bad_data"
