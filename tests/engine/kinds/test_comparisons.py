import pytest

from tests.support.engine import grade
from tests.support.making import CONTAINS, FUZZY


@pytest.mark.parametrize(
    ("operation", "output", "expected", "passes"),
    [
        ("eq", "Paris", "Paris", True),
        ("eq", "Paris ", "Paris", False),
        ("ne", "paris", "Paris", True),
        ("neq", "Paris", "Paris", False),
        ("like", "In Paris.", "Paris", True),
        ("like", "In paris.", "Paris", False),
        ("like", "Paris", "P%s", False),
        ("ilike", "HAUPTSTRASSE 1", "Hauptstraße", True),
    ],
)
def test_string_check(operation, output, expected, passes):
    result = grade(CONTAINS | {"operation": operation}, output=output, expected=expected)
    assert result.score == float(passes)
    assert result.passed is passes


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"reference_separator": " | "}, "Lyon | Paris"),
        ({"reference_separator": "|"}, "Lyon | Paris |"),
        ({"any_reference": True}, ["Lyon", "Paris"]),
        ({"any_reference": True}, '["Lyon", "Paris"]'),
        ({"any_reference": True}, str(["Côte d'Or", "Paris"])),
    ],
)
def test_the_best_of_several_right_answers_counts(options, expected):
    assert grade(CONTAINS | options, output="Paris!", expected=expected).passed
    assert not grade(CONTAINS | options, output="Rome", expected=expected).passed
    assert grade(FUZZY | options, output="Paris", expected=expected).score == 1
    differs = CONTAINS | options | {"operation": "ne"}
    assert not grade(differs, output="Paris", expected=expected).passed


def test_no_right_answer_is_an_error():
    result = grade(CONTAINS | {"any_reference": True}, output="Paris", expected=[])
    assert result.status == "error"
    assert result.score is None
    assert result.passed is None


def test_a_row_passes_at_the_pass_mark_which_defaults_to_the_middle():
    row = {"output": "ab", "expected": "ac"}
    assert grade(FUZZY, **row).passed
    assert not grade(FUZZY | {"pass_threshold": 0.51}, **row).passed


def test_the_answers_fault_scores_zero_and_the_datas_is_an_error():
    definition = CONTAINS | {"input": "{{ sample.output_json.city }}"}
    assert grade(definition, output="Paris", expected="Paris").score == 0
    assert grade(definition, output='{"city": "Paris"}').error_kind == "missing_variable"


def test_meteor_says_whether_it_had_synonyms():
    result = grade(FUZZY | {"evaluation_metric": "meteor"}, output="a cat", expected="a cat")
    assert ("didn't count" in result.reason) == (not result.details["wordnet"])


@pytest.mark.parametrize("options", [{"any_reference": True}, {"reference_separator": "|"}])
def test_a_null_cell_lists_no_right_answer_but_the_typed_word_is_one(options):
    assert grade(CONTAINS | options, output="It is null.", expected=None).error_kind == "bad_data"
    assert grade(CONTAINS | options, output="It is null.", expected="null").passed


@pytest.mark.parametrize("cell", ["['Paris' 'Lyon']", "[citation needed]", "[1, 2"])
def test_a_cell_that_only_looks_like_a_list_is_one_right_answer(cell):
    exactly = CONTAINS | {"operation": "eq", "any_reference": True}
    assert grade(exactly, output=cell, expected=cell).passed


@pytest.mark.parametrize("metric", ["rouge_1", "rouge_l"])
def test_a_score_of_exactly_the_pass_mark_is_not_lost_to_rounding(metric):
    row = {"output": "same " * 6 + "a " * 5, "expected": "same " * 6 + "b " * 7}
    result = grade(FUZZY | {"evaluation_metric": metric}, **row)
    assert result.score == 0.5
    assert result.passed is True


@pytest.mark.parametrize(
    "definition",
    [
        {"type": "contains"},
        {"type": "overlap", "measure": "token_f1"},
        {"type": "regex", "config": {"pattern": "{{ expected }}"}},
        {"type": "semantic_similarity"},
        FUZZY | {"evaluation_metric": "cosine"},
    ],
)
@pytest.mark.parametrize("expected", [None, " "])
def test_a_null_cell_is_as_empty_as_a_blank_one(definition, expected):
    assert grade(definition, output="It is null.", expected=expected).error_kind == "bad_data"


def test_a_near_match_is_not_called_a_perfect_one():
    result = grade(FUZZY, output="a" * 499 + "b", expected="a" * 500)
    assert result.reason.startswith("The answer is 99.8% similar")
