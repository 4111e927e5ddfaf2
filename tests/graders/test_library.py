import pytest

from graderstudio.engine.aggregates import weighted_mean
from graderstudio.engine.grader import grade_row
from graderstudio.engine.grading import Tools
from graderstudio.engine.sandbox import Sandbox
from graderstudio.engine.validation import check, parse_spec
from graderstudio.graders.library import library_areas
from graderstudio.graders.remapping import remapped
from graderstudio.runs.preflight import sources_of
from tests.support.engine import Replies, grade

ENTRIES = {
    f"{area}/{slug}": entry
    for area, library_area in library_areas().items()
    for slug, entry in library_area.entries.items()
}
RUBRICS = [name for name, entry in ENTRIES.items() if entry.asks_a_model]


@pytest.fixture(scope="module")
def tools():
    with Sandbox() as sandbox:
        yield Tools(sandbox=sandbox)


@pytest.mark.parametrize("name", ENTRIES)
def test_an_entry_is_valid_names_its_inputs_and_has_both_kinds_of_example(name):
    entry = ENTRIES[name]
    assert [problem for definition in entry.graders for problem in check(definition)] == []
    specs = [parse_spec(definition) for definition in entry.graders]
    assert {str(source) for spec in specs for source in sources_of(spec)} == set(entry.inputs)
    assert {spec.score_range for spec in specs} == {(0, 1)}
    assert {example.passes for example in entry.examples} == {True, False}


@pytest.mark.parametrize("name", [name for name in ENTRIES if name not in RUBRICS])
def test_a_code_entry_gets_its_examples_right(name, tools):
    entry = ENTRIES[name]
    specs = [parse_spec(definition) for definition in entry.graders]
    for example in entry.examples:
        results = [grade_row(spec, example.row, tools) for spec in specs]
        passed = results[0].passed
        if len(specs) > 1:
            overall = weighted_mean(
                [each.score for each in results], [spec.weight for spec in specs]
            )
            passed = overall >= entry.pass_threshold
        assert passed is example.passes, results


@pytest.mark.parametrize("name", RUBRICS)
def test_a_rubric_describes_each_level_and_makes_a_prompt_of_its_examples(name):
    spec = parse_spec(ENTRIES[name].graders[0])
    assert len({level.description for level in spec.levels} - {""}) == len(spec.levels)
    best = Tools(chat=Replies("yes" if spec.scale == "pass_fail" else "5"))
    assert {grade_row(spec, example.row, best).score for example in ENTRIES[name].examples} == {1}


def test_a_copy_can_be_pointed_at_other_columns_even_where_it_used_defaults():
    copy = remapped({"type": "contains"}, {"expected": "item.Right answer"})
    assert copy == {"type": "contains", "reference": "{{ item.Right answer }}"}
    assert grade(copy, output="a b", **{"Right answer": "b"}).passed
