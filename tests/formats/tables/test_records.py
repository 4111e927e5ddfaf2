import json

import pytest

ROWS = [{"q": "é", "n": 1, "tags": ["a"]}, {"q": "b", "n": 0.5, "ok": True}]
JSONL = "".join(json.dumps(row) + "\n" for row in ROWS)
YAML = "- q: é\n  n: 1\n  tags: [a]\n- q: b\n  n: 0.5\n  ok: true\n"


@pytest.mark.parametrize(
    ("content", "label"),
    [
        (JSONL, "JSONL"),
        (JSONL.encode("utf-16"), "JSONL"),
        (f"```json\n{JSONL}```", "JSONL"),
        (json.dumps(ROWS), "JSON"),
        (json.dumps({"name": "x", "examples": ROWS, "version": 2}, indent=2), "JSON"),
        (json.dumps({"questions": ROWS}), "JSON"),
        ("\n".join(json.dumps(row, indent=2) for row in ROWS), "JSON"),
        (YAML, "YAML"),
        ("# Ours\nexamples:\n" + YAML, "YAML"),
        ("name: Ours\nexamples:\n" + YAML, "YAML"),
        ("---\nq: é\nn: 1\ntags: [a]\n---\nq: b\nn: 0.5\nok: true\n", "YAML"),
    ],
)
def test_pasted_records_are_recognised_by_content(read, content, label):
    rows, table = read(content)
    assert rows == ROWS
    assert table.format == label
    assert table.columns == ["q", "n", "tags", "ok"]


def test_item_and_sample_are_flattened(read):
    record = {"id": 3, "item": {" q ": "a"}, "sample": {"output_text": "b", "output_tools": []}}
    assert read(json.dumps(record), "a.jsonl")[0] == [
        {"id": 3, "q": "a", "sample.output_text": "b", "sample.output_tools": []}
    ]


@pytest.mark.parametrize("template", ["{}", "[{}]"])
def test_values_that_databases_refuse_are_cleaned_and_noted(read, template):
    record = r'{"a": "a\u0000b", "b": ["\ud800"], "c": NaN, "d": 123456789012345678901234}'
    rows, table = read(template.format(record))
    assert rows == [{"a": "a\ufffdb", "b": ["\ufffd"], "c": None, "d": 123456789012345678901234}]
    assert "can't be stored" in table.notes[0]


def test_a_long_array_is_read_across_windows_and_keeps_count_of_lines(read, refusal):
    rows = [{"a": "é" * (n % 97), "b": n / 7, "c": None} for n in range(3000)]
    text = json.dumps([*rows, {"a": "x" * 200_000}], indent=1)
    assert read(text)[0] == json.loads(text)
    assert refusal(text[:-1] + ', {"a" 1}]').line == text.count("\n") + 1


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ('{"a": 1}\n\n{"a": "x}\n{"a": 3}\n', 3, "closing double quote"),
        ('{"a": 1\n{"a": 2}\n', 1, "closing bracket"),
        ('{"a": 1}\n{"a": 1, "a": 2}\n', 2, "both named “a”"),
        ('{"a": 1}\n{"id": 1, "item": {"id": 2}}\n', 2, "both named “id”"),
        ('[\n{"a": 1}\n{"a": 2}]', 3, "comma is missing"),
        ('[\n{"a": 1},\n', 3, "ends before"),
        ('[\n{"a": 1},\n5]', 3, "named fields"),
        ("- a: 1\n  a: 2\n", 2, "already given on line 1"),
        ("- a: 1\n- a: {{ x }}\n", 2, "Put quotes"),
        ("- a: 1\n- a: !!python/object/apply:os.getcwd []\n", 2, "Remove the tag"),
        ("- a: &a [*a]\n", 1, "Nothing above"),
    ],
)
def test_a_broken_record_is_refused_with_its_line(refusal, content, line, words):
    assert words in str(refusal(content, line=line))


@pytest.mark.parametrize(
    "text", ["007", "1.10", "no", "yes", "on", "2024-01-31", "12:30", "1e3", "0x1F", ".nan", "+1"]
)
def test_yaml_keeps_text_as_typed(read, text):
    assert read(f"- {text}: {text}\n", "a.yml")[0] == [{text: text}]


def test_yaml_merges_shared_fields(read):
    rows, table = read("base: &b {x: 1, y: 2}\nexamples:\n- <<: *b\n  y: '3'\n")
    assert rows == [{"x": 1, "y": "3"}]
    assert table.notes == ["Read the rows under “examples” and skipped “base”."]
