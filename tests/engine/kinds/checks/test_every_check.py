import json
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graderstudio.engine.forms import describe_fields, starter
from graderstudio.engine.kinds import KINDS
from graderstudio.engine.kinds.checks import limits
from graderstudio.engine.kinds.checks.agents.traces import AgentCheck
from graderstudio.engine.kinds.checks.base import AnswerCheck, AnswerComparison
from graderstudio.engine.validation import parse_spec
from tests.support.checks import seeded
from tests.support.engine import grade, problems

CHECKS = [
    name
    for name, kind in KINDS.items()
    if issubclass(kind, AnswerCheck | AnswerComparison | AgentCheck)
]
KEYS = st.sampled_from(["name", "type", "role", "content", "function", "arguments", "id", "output"])
LEAVES = st.none() | st.booleans() | st.integers() | st.sampled_from(["tool", "tool_use", "a b"])
JSON = st.recursive(
    LEAVES, lambda inner: st.lists(inner) | st.dictionaries(KEYS, inner), max_leaves=8
)
CELLS = st.text(st.characters(), max_size=20) | st.text("1-.,e`\n+<> ") | JSON.map(json.dumps)


@pytest.mark.parametrize("kind", CHECKS)
def test_a_new_grader_is_valid_and_has_a_form(kind):
    assert problems(starter(kind)) == []
    fields = json.loads(json.dumps(describe_fields(KINDS[kind])))
    assert all(field["title"] or field["widget"] == "group" for field in fields)


@pytest.mark.parametrize("kind", CHECKS)
@seeded
@given(output=CELLS, expected=CELLS)
def test_any_row_gets_a_score_and_a_reason_or_blames_the_data(kind, output, expected):
    result = grade(starter(kind), output=output, expected=expected)
    assert result.error_kind in (None, "bad_data"), result.error
    if result.error is None:
        assert result.reason
        assert 0 <= result.score <= 1
        if parse_spec(starter(kind)).is_yes_or_no:
            assert result.score in (0, 1)


@pytest.mark.parametrize("kind", ["contains", "overlap", "number_match", "json_match", "phrases"])
def test_a_row_that_uses_up_its_time_is_an_error(kind, monkeypatch):
    # Ten seconds pass each time that the clock is read.
    monkeypatch.setattr(limits, "thread_time", count(step=10).__next__)
    assert grade(starter(kind), output="1", expected="1").error_kind == "timeout"
