import pytest

from tests.support.checks import Check

tools = Check("tool_calls")


def calls(names, **arguments):
    """A call for each letter of `names`, all with the same arguments."""
    return [{"name": name, "arguments": arguments} for name in names]


@pytest.mark.parametrize(
    ("made", "wanted", "precision", "recall", "f1", "sequence"),
    [
        ("ab", "ab", 1, 1, 1, 1),
        ("ba", "ab", 1, 1, 1, 0.5),
        ("aabc", "ab", 0.5, 1, 2 / 3, 0.5),
        ("a", "aa", 1, 0.5, 2 / 3, 0.5),
        ("", "a", 0, 0, 0, 0),
        ("a", "", 0, 1, 0, 0),
        ("", "", 1, 1, 1, 1),
    ],
)
def test_measures(made, wanted, precision, recall, f1, sequence):
    def score(measure):
        return tools(calls(made), calls(wanted), measure=measure).score

    assert score("precision") == precision
    assert score("recall") == recall
    assert score("f1") == f1
    assert score("sequence") == sequence


def test_arguments():
    made = calls("a", x=1, y=2)
    assert tools(made, calls("a", y=2.0, x=1)).score == 1
    assert tools(made, calls("a", x=1)).score == 0
    assert tools(made, calls("a", x=1), check_arguments=False).score == 1


@pytest.mark.parametrize("wanted", ["a, b", "a\nb", ["a", "b"], [{"name": "a"}, {"name": "b"}]])
def test_a_name_alone_allows_any_arguments(wanted):
    assert tools(calls("ab", x=1), wanted).score == 1


def test_several_right_ways():
    assert tools(calls("c"), "a, b | c", reference_separator="|").score == 1


def test_the_reason_names_the_calls():
    assert tools(calls("ac"), "a, b").reason == (
        "The agent made 1 of 2 expected calls. Missing: “b”. Not expected: “c”."
    )
