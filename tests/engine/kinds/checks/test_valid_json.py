import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from graderstudio.engine.kinds.checks import limits, patterns
from tests.support.checks import Check, seeded

valid = Check("valid_json")
DRAFT_7 = "http://json-schema.org/draft-07/schema#"
# The pattern takes exponential time to find that it doesn't match the text.
RUNAWAY = "^(a|aa)+$"
NEAR_MISS = "a" * 80 + "!"
WORDS = st.sampled_from(["a", "ab", "b", "x1"])
VALUES = st.recursive(
    WORDS | st.sampled_from([None, 1, 1.0, 2.5]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner),
    max_leaves=6,
)


@pytest.mark.parametrize(
    ("output", "fault"),
    [
        ("", "it is empty"),
        ('{\n"a": }', "line 2, character 6"),
        ("NaN", "NaN isn't allowed"),
        ("```json\n{}\n```", "code fence"),
        pytest.param("[" * 500 + "]" * 500, "nests too deeply", id="deep"),
    ],
)
def test_what_is_not_json_scores_0(output, fault):
    result = valid(output)
    assert result.score == 0
    assert fault in result.reason


def test_a_fence_can_be_allowed():
    assert valid('Sure:\n```JSON\n{"a": 1}\n```\nDone.', allow_fence=True).passed


@pytest.mark.parametrize(
    "schema",
    [
        {"pattern": "^a", "uniqueItems": True, "items": {"$ref": "#"}},
        {"patternProperties": {"^a": {"type": "string"}}, "additionalProperties": False},
        {"properties": {"b": True}, "additionalProperties": {"type": "number"}},
        {"anyOf": [{"required": ["a"]}, {"properties": {"b": {}}}], "unevaluatedProperties": False},
    ],
)
@seeded
@given(value=VALUES)
def test_it_agrees_with_jsonschema(schema, value):
    wanted = Draft202012Validator(schema).is_valid(value)
    assert valid(json.dumps(value), json_schema=schema).passed is wanted


def test_the_reason_says_where():
    schema = json.dumps({"properties": {"to": {"items": {"format": "email"}}}})
    assert 'At to[1], "sam" is not' in valid('{"to": ["a@b.c", "sam"]}', json_schema=schema).reason


def test_an_older_draft_keeps_its_meaning():
    schema = {"$schema": DRAFT_7, "items": [{"type": "string"}], "additionalItems": False}
    schema["dependencies"] = {"a": {}, "b": ["c"]}
    assert valid('["a"]', json_schema=schema).score == 1
    assert valid('["a", 1]', json_schema=schema).score == 0


@pytest.mark.parametrize(
    ("schema", "message"),
    [
        ("{oops", "isn't valid JSON"),
        ({"type": "text"}, "isn't a valid JSON Schema. At type"),
        ({"items": {"pattern": "("}}, "isn't a valid pattern"),
        ({"patternProperties": {"(a{9999}){9999}": {}}}, "too large"),
        ({"items": {"$ref": "#/$defs/gone"}}, "isn't part of it"),
        ({"$ref": "#/title", "title": "text"}, "isn't part of it"),
        ({"$schema": "http://json-schema.org/draft-04/schema#", "$ref": 3}, "isn't part of it"),
        ({"patternProperties": {"a": {}}, "unevaluatedProperties": False}, "additionalProperties"),
    ],
)
def test_refused_schemas(schema, message):
    assert message in valid.problems(json_schema=schema)


def test_a_reference_is_never_fetched(tmp_path):
    other = tmp_path / "other.json"
    other.write_text("true")
    assert "Nothing is fetched" in valid.problems(json_schema={"$ref": other.as_uri()})
    indirect = {"$ref": "#/parts/a", "parts": {"a": {"$ref": other.as_uri()}}}
    assert "Nothing is fetched" in valid("1", json_schema=indirect).error


@pytest.mark.parametrize(
    ("schema", "value"),
    [
        ({"pattern": RUNAWAY}, NEAR_MISS),
        ({"patternProperties": {RUNAWAY: {}}}, {NEAR_MISS: 1}),
        ({"additionalProperties": False, "patternProperties": {RUNAWAY: {}}}, {NEAR_MISS: 1}),
        ({"$schema": DRAFT_7, "items": {"$ref": "#"}, "pattern": RUNAWAY}, [NEAR_MISS]),
    ],
)
def test_a_runaway_pattern_costs_one_row(schema, value, monkeypatch):
    monkeypatch.setattr(patterns, "SEARCH_SECONDS", 0.05)
    assert valid(json.dumps(value), json_schema=schema).error_kind == "timeout"


def test_a_schema_that_never_ends_costs_one_row(monkeypatch):
    monkeypatch.setattr(limits, "ROW_SECONDS", 0.2)
    doubling = {"allOf": [{"items": {"$ref": "#"}}] * 2}
    assert valid("[" * 40 + "]" * 40, json_schema=doubling).error_kind == "timeout"


@pytest.mark.parametrize("schema", [{"$ref": "#"}, {"unevaluatedProperties": False, "$ref": "#"}])
def test_a_schema_that_is_only_itself_is_an_error(schema):
    assert "refers to itself" in valid("{}", json_schema=schema).error


def test_a_list_too_long_for_an_unevaluated_rule_is_an_error():
    schema = {"items": True, "unevaluatedItems": False}
    assert valid(json.dumps([0] * 20_000), json_schema=schema).error_kind == "bad_data"
