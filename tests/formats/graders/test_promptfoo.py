import pytest

from graderstudio.engine import Grader
from graderstudio.formats.errors import FileError
from graderstudio.formats.graders.definitions import parse_document
from graderstudio.formats.graders.grader_files import read_contents
from graderstudio.providers import connect


def config(*assertions, **test):
    return {"tests": [{"vars": {"city": "Paris"}, "assert": list(assertions), **test}]}


def verdicts(bundle, *answers, models=None):
    """Whether the bundle's first grader passes each answer to its first row."""
    _, definition = bundle.definitions[0]
    _, row = bundle.rows[0]
    with Grader(definition, models=models) as grader:
        return [grader.grade(row, answer).passed for answer in answers]


CASES = [
    ("equals", "{{city}}", "Paris", "Paris "),
    ("equals", 4, "4", "4.0"),
    ("equals", {"a": [1, None]}, '{ "a": [1, null] }', "{a}"),
    ("contains", " no ", "a no b", "a NO b, nose"),
    ("icontains", "in {{ city }}", "IN PARIS", "Paris"),
    ("contains-any", ['"x"', 7], "17", "x"),
    ("contains-any", "a b, c", "c", "a\nb"),
    ("icontains-any", ["{{city}}", "Rome"], "paris", "Oslo"),
    ("contains-all", ["a", "b"], "ba", "aB"),
    ("icontains-all", "{{city}}, Rome", "rome, PARIS", "Rome"),
    ("starts-with", "(1) {{city}}", "(1) Paris!", " (1) Paris"),
    ("regex", r"^[$]\d{2}$", "$42", "$42\n"),
    ("regex", r"\d", "4", "٤"),
    ("regex", "^{{city}}.$", "Paris!", "Paris!\n"),
    ("is-json", None, "[1]", "```json\n[1]\n```"),
    ("is-json", {"type": "object", "required": ["a"]}, '{"a": 1}', "{}"),
    ("levenshtein", "{{city}}", "Paris12345", "Paris123456"),
    ("rouge-n", "a b c d", "a b c x", "a b x y"),
]


@pytest.mark.parametrize(("kind", "value", "good", "bad"), CASES)
@pytest.mark.parametrize("prefix", ["", "not-"])
@pytest.mark.parametrize("in_a_column", [False, True])
def test_an_assertion_computes_what_promptfoo_does(kind, value, good, bad, prefix, in_a_column):
    document = config({"type": prefix + kind, "value": value})
    if in_a_column:
        other = {"type": "array"} if isinstance(value, dict) else "other"
        document["tests"] += config({"type": prefix + kind, "value": other})["tests"]
    bundle = read_contents(document).bundles[0]
    assert verdicts(bundle, good, bad) == [not prefix, bool(prefix)]


def test_similar_and_llm_rubric_ask_the_named_model(model_server):
    model_server.embed = {"Paris": [1, 0], "near": [0.8, 0.6], "far": [0.7, 0.7]}.get
    similar = {"type": "similar", "value": ["{{city}}"], "provider": "openai:embedding:small"}
    rubric = {"type": "llm-rubric", "value": "Names {{city}}", "provider": "openai:chat:judge"}
    with connect(model_server.url, "") as models:

        def graded(assertion, *answers):
            return verdicts(read_contents(config(assertion)).bundles[0], *answers, models=models)

        assert graded(similar, "near", "far") == [True, False]
        assert graded(similar | {"type": "not-similar", "threshold": 0.9}, "near") == [True]
        model_server.respond = lambda request: '{"reason": "", "result": "yes"}'
        assert graded(rubric, "Paris") == [True]
        model_server.respond = lambda request: '{"steps": [], "result": 0.7}'
        assert graded(rubric | {"threshold": 0.8}, "Paris") == [False]
    assert all("Names Paris" in each.prompt for each in model_server.requests)
    assert {each.body["model"] for each in model_server.requests} == {"judge"}


@pytest.mark.parametrize(
    ("assertion", "why"),
    [
        ({"type": "javascript", "value": "true"}, "no grader here"),
        ({"type": "contains", "value": "file://secret.txt"}, "never read"),
        ({"type": "contains", "value": "{{city | upper}}"}, "more than a test's variable"),
        ({"type": "contains", "value": "{{env.HOME}}"}, "more than a test's variable"),
        ({"type": "contains", "value": "{{town}}"}, "its test lacks"),
        ({"type": "contains", "value": "a", "transform": "output.trim()"}, "with code"),
        ({"type": "regex", "value": "("}, "isn't a valid pattern"),
        ({"type": "contains"}, "no value"),
        ("file://asserts.yaml", "another file"),
    ],
)
def test_what_cannot_be_computed_is_listed(assertion, why):
    contents = read_contents(config(assertion))
    assert contents.bundles[0].definitions == []
    assert why in contents.left_out[0]


def test_a_threshold_weighs_the_scores_and_without_one_each_must_pass():
    pair = {"type": "equals", "value": "a", "weight": 2}, {"type": "is-json", "weight": 0}
    (weighted,) = read_contents(config(*pair, threshold=0.5)).bundles
    (strict,) = read_contents(config(*pair)).bundles
    assert weighted.header["pass_threshold"] == 0.5
    assert weighted.header["required_pass_rate"] == 1
    assert [each["weight"] for _, each in weighted.definitions] == [2, 0]
    assert [each.get("required_pass_rate") for _, each in weighted.definitions] == [None, None]
    assert [each.get("required_pass_rate") for _, each in strict.definitions] == [1, None]


def test_a_number_may_be_typed_in_any_way_that_yaml_allows():
    text = "tests:\n- threshold: 0.80\n  assert: [{type: is-json, weight: .5}]"
    (bundle,) = read_contents(parse_document(text).value).bundles
    assert bundle.header["pass_threshold"] == 0.8
    assert bundle.definitions[0][1]["weight"] == 0.5


@pytest.mark.parametrize("threshold", ["high", "nan", -1, True, [1]])
def test_a_threshold_that_is_no_number_is_refused(threshold):
    with pytest.raises(FileError, match="threshold must be a number"):
        read_contents(config(threshold=threshold))


def test_tests_that_assert_different_things_make_different_suites():
    document = {
        "assertionTemplates": {"json": {"type": "is-json"}},
        "defaultTest": {"vars": {"tone": "calm"}, "assert": [{"type": "contains", "value": "a"}]},
        "tests": [
            {"vars": {"city": ["Paris", "Rome"]}},
            {"vars": {"city": "Oslo"}, "assert": [{"$ref": "#/assertionTemplates/json"}]},
        ],
    }
    first, second = read_contents(document).bundles
    assert [row for _, row in first.rows] == [
        {"tone": "calm", "city": c} for c in ("Paris", "Rome")
    ]
    assert [each["name"] for _, each in second.definitions] == ["contains", "is-json"]
    shared = read_contents(document, for_other_rows=True)
    assert [each["name"] for _, each in shared.bundles[0].definitions] == ["contains"]
    assert "single tests" in shared.left_out[0]


def test_lists_that_multiply_without_end_are_refused():
    with pytest.raises(FileError, match="more than 20,000 rows"):
        read_contents({"tests": [{"vars": {name: list("abcdefghij") for name in "abcdefghij"}}]})
