import json

import pytest

from graderstudio.engine.forms import starter
from graderstudio.engine.templating.rows import RowView, parse_mapping
from graderstudio.engine.validation import parse_spec
from tests.support.engine import ROLES, problems
from tests.support.sandbox import grade_in


def python(body, **fields):
    return {"type": "python", "source": f"def grade(sample, item):\n    {body}", **fields}


@pytest.mark.parametrize(
    ("body", "score", "reason"),
    [
        ("return 0.25", 0.25, "The code returned 0.25."),
        ("return True", 1, "The code returned True."),
        ("return -7", -7, "The code returned -7."),
        ("return {'score': 0, 'reason': 'Too long.'}", 0, "Too long."),
        ("import numpy; return {'score': numpy.float32(0.5)}", 0.5, "The code returned 0.5."),
        ("import fractions; return fractions.Fraction(1, 2)", 0.5, "The code returned 0.5."),
    ],
)
def test_what_counts_as_a_score(sandbox, body, score, reason):
    result = grade_in(sandbox, python(body), output="")
    assert result.score == score
    assert result.reason == reason


@pytest.mark.parametrize("value", ["None", "'1'", "float('nan')", "10**400", "[1]", "{'a': 1}"])
def test_anything_else_is_an_error(sandbox, value):
    result = grade_in(sandbox, python(f"return {value}"), output="")
    assert result.score is None
    assert result.error_kind == "code"
    assert "must return a finite number" in result.error


def test_the_starter_runs(sandbox):
    result = grade_in(sandbox, starter("python"), output="Two words")
    assert result.passed is True
    assert result.reason == "The answer has 2 words."


def test_the_range_sets_the_pass_mark(sandbox):
    assert grade_in(sandbox, python("return 4", range=[0, 10])).passed is False


def test_prints_are_kept_with_scores_and_errors(sandbox):
    grader = python("print('n is', item['n'])\n    return 1 / item['n']")
    assert grade_in(sandbox, grader, n=1).details == {"printed": "n is 1\n"}
    result = grade_in(sandbox, grader, n=0)
    assert result.error.startswith("On line 3, the code failed with ZeroDivisionError")
    assert result.details == {"printed": "n is 0\n", "line": 3}


def test_an_answer_that_is_not_json_is_the_answers_fault(sandbox):
    grader = python("return sample['output_json']['n']")
    assert grade_in(sandbox, grader, output='{"n": 1}').score == 1
    result = grade_in(sandbox, grader, output="One")
    assert result.score == 0
    assert result.reason == "The answer isn't valid JSON."


def test_item_follows_the_mapping(sandbox):
    grader = python("return {'score': 1, 'reason': [item.get('a'), item['meta'], item['town']]}")
    mapping = {"item.a": "item.b", "item.meta.topic": "sample.output_text"}
    result = grade_in(sandbox, grader, mapping, b=2, meta={"id": 1}, Town="Oslo", output="hi")
    assert json.loads(result.reason) == [2, {"id": 1, "topic": "hi"}, "Oslo"]


def test_the_preview_shows_both_arguments():
    row = RowView({"output": "hi"}, ROLES, parse_mapping({"item.a": "item.output"}))
    sections = parse_spec(python("pass")).preview(row)
    sample, item = (section.segments[0].text for section in sections)
    assert json.loads(sample)["output_text"] == "hi"
    assert json.loads(item) == {"output": "hi", "a": "hi"}


@pytest.mark.parametrize(
    ("body", "names"),
    [
        ("return sample['output_text'] == item['a']", ["sample.output_text", "item.a"]),
        ("return item['a'] if 'a' in item else item.get('b')", []),
        ("if 'a' not in item: return 0\n    return item['a']", []),
        ("try: return item['a']\n    except KeyError: return 0", []),
        ("item = item['row']; return item['a']", []),
    ],
)
def test_only_columns_that_are_surely_needed_are_asked_for(body, names):
    assert list(map(str, parse_spec(python(body)).variables())) == names


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def grade(sample, item):\n  return (", "Line 2 isn't valid Python"),
        ("x = 1\nreturn x", "Line 2 isn't valid Python"),
        ("class A:\n  def grade(sample, item): pass", "needs a function"),
        ("def grade(sample): pass", "Line 1: grade must take 2 arguments, sample and item"),
        ("def grade(a, b, *, c): pass", "must take 2 arguments"),
        ("async def grade(a, b): pass", "can't be async"),
        ("#" * 2**18, "under 256 KB"),
    ],
    ids=range(7),
)
def test_mistakes_in_the_source_are_named(source, message):
    [problem] = problems({"type": "python", "source": source})
    assert message in problem


def test_validation_runs_nothing():
    source = "raise SystemExit\ndef grade(a, b, c=1): pass"
    assert problems({"type": "python", "source": source, "image_tag": "2025-05-08"}) == []
