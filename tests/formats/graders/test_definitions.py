import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graderstudio.common.storable import storable
from graderstudio.formats.errors import FileError
from graderstudio.formats.graders.definitions import find_definitions, parse_document, read_document
from graderstudio.formats.graders.grader_files import read_contents

GRADER = {"type": "t", "prompt": "Qualité\nok", "range": [-1, 0.5], "on": True, "seed": None}
PYTHON = """# Ours
prompt = ('Qualité'  # Two parts
          '''
ok''')
grader = {'type': "t", 'prompt': prompt, 'range': (-1, .5,), 'on': true, 'seed': None,}
"""
YAML = "type: t\nprompt: |-\n  Qualité\n  ok\nrange:\n  - -1\n  - 0.5\non: true\nseed:\n"
FRAGMENTS = [*"{}[](),:=\"'\\\n #-&*1ae.", '"a"', '"""', "x = ", "x", "```", "\ud800", "\\u", "a: "]
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(-1e300, 1e300) | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text('ab"\\/😀'), inner),
    max_leaves=8,
)


@pytest.mark.parametrize("wrapping", ["%s", "\n```python\n%s\n```\nEnjoy!", "\ufeff%s"])
@pytest.mark.parametrize(
    "text", [json.dumps(GRADER), repr(GRADER), PYTHON, PYTHON.replace("\n", "\r\n"), YAML]
)
def test_every_notation_gives_the_same_value(text, wrapping):
    assert parse_document(wrapping % text).value == GRADER


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (r'"a\/b \ud83d\ude00"', "a/b 😀"),
        (r"'\d+ \ud83d\ude00'", "\\d+ 😀"),
        (r'r"\n"', "\\n"),
        (r'"\u0000\ud800"', "\ufffd\ufffd"),
        ('"# “x” // true"', "# “x” // true"),
    ],
)
def test_text_keeps_its_meaning(source, text):
    assert parse_document(f"[{source},]").value == [text]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('{\n"a": "x"\n"b": 2\n}', 2, "A comma is missing at the end of line 2"),
        ('["pass"\n"fail"]', 1, "A comma is missing at the end of line 1"),
        ('```json\n{\n"a": "x,\n"b": 2}\n```', 3, "quote on line 3 is never closed"),
        ('{\n"a": [1,\n"b": 2}', 2, "The [ on line 2 is never closed"),
        ('{\n"a": [1]\n', 1, "The { on line 1 is never closed"),
        ("{\n“a”: 1}", 2, "curly quotes"),
        ('{"a": 1,\n"a": 2}', 2, "“a” is already given on line 1"),
        ("a: 1\na: 2", 2, "“a” is already given on line 1"),
        ('{"a":\nNaN}', 2, "NaN can't be used"),
        ('{"a": 1e999}', 1, "isn't a usable number"),
        ("{type: x}", 1, "double quotes"),
        ('{"a": }', 1, "value is missing"),
        ('{"a": "say "hi" now"}', 1, "inside text"),
        ('{"a": 1}\n}', 2, "after the end"),
        ('x = open("f")', 1, "is code"),
        ("a: 1\nb: {{ item.x }}", 2, "Put quotes"),
        ('a: 1\nb: "x\nc: 2\n', 2, "closing quote"),
        ("[" * 5000, 1, "64 levels"),
    ],
)
def test_mistakes_are_explained_with_their_line(text, line, words):
    with pytest.raises(FileError) as caught:
        parse_document(text)
    assert words in str(caught.value)
    assert caught.value.line == line


def test_variables_cannot_expand_past_the_limit():
    with pytest.raises(FileError, match="2 MB"):
        parse_document("a = 'x'\n" + "a = [a, a, a, a]\n" * 40)


@pytest.mark.parametrize("text", ['{"a": 1,\n"b": [0,\n\n{"c": 2}]}', "a: 1\nb:\n- 0\n- c: 2"])
def test_a_path_leads_to_the_line_of_its_deepest_part(text):
    paths = [(), ("b",), ("b", 1, "c"), ("b", 7, "c"), ("gone",)]
    assert list(map(parse_document(text).line_of, paths)) == [1, 2, 4, 2, 1]


@pytest.mark.parametrize(
    ("value", "paths"),
    [
        (GRADER, [()]),
        ([GRADER, GRADER], [(0,), (1,)]),
        ({"graders": [GRADER]}, [("graders", 0)]),
        ({"name": "Eval", "testing_criteria": [GRADER]}, [("testing_criteria", 0)]),
        ({"grader": GRADER}, [("grader",)]),
    ],
)
def test_definitions_are_found_with_their_paths(value, paths):
    assert find_definitions(value) == [(path, GRADER) for path in paths]


def test_a_multi_grader_is_one_definition():
    multi = {"type": "multi", "graders": {"a": GRADER}}
    assert find_definitions(multi) == [((), multi)]


@pytest.mark.parametrize("value", ["text", [], [GRADER, 3], {"graders": None}, {"colour": "red"}])
def test_other_values_hold_no_definition(value):
    with pytest.raises(FileError, match="grader"):
        find_definitions(value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_decoded_like_a_table(tmp_path, encoding):
    (tmp_path / "g").write_text(YAML, encoding=encoding)
    assert read_document(tmp_path / "g").value == GRADER


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(FileError, match="no file"):
        read_document(tmp_path / "g")


@settings(derandomize=True, deadline=None)
@given(JSON_VALUES, st.sampled_from([json.dumps, repr]))
def test_any_json_or_python_value_is_read_as_written(value, write):
    assert parse_document(write([value])).value == storable([value])


@settings(derandomize=True, deadline=None, max_examples=500)
@given(st.text() | st.lists(st.sampled_from(FRAGMENTS), max_size=20).map("".join))
def test_any_text_gives_a_storable_value_or_a_refusal(text):
    try:
        value = parse_document(text).value
    except FileError as error:
        assert error.line is None or error.line >= 1
    else:
        assert value == storable(value)


def test_only_openais_kinds_lose_their_nulls_inside_a_multi():
    ours = {"type": "valid_json", "json_schema": {"const": None}}
    theirs = {"type": "python", "id": "made-by-the-server", "image_tag": None}
    (bundle,) = read_contents({"type": "multi", "graders": {"a": ours, "b": theirs}}).bundles
    _, definition = bundle.definitions[0]
    assert definition["graders"] == {"a": ours, "b": {"type": "python"}}
