"""A config as suites.

A suite's graders apply to every row, where each of promptfoo's tests has assertions of its own.
So tests that assert the same things make one suite, and values that differ go in columns.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from graderstudio.common.wording import listing, quote, shorten
from graderstudio.engine.templating.variables import column_variable
from graderstudio.formats.graders.bundles import Bundle, Contents
from graderstudio.formats.graders.promptfoo.assertions import Assertion, definition_of
from graderstudio.formats.graders.promptfoo.cases import (
    OUTPUT,
    Case,
    CaseReader,
    cell_of,
    needs_a_column,
)
from graderstudio.formats.tables.roles import guess_roles

_FORMAT = "a promptfoo config"
_KNOWN_KEYS = {"description", "tests", "defaultTest", "assertionTemplates", "$schema"}
_GENERATION_KEYS = {"prompts", "providers", "targets"}
_MAX_DESCRIPTION_LENGTH = 100
_MAX_SUITE_NAME_LENGTH = 200
_MAX_GRADER_NAME_LENGTH = 150
_DIFFERENCES = {
    "rouge-n": "promptfoo's way of splitting words for rouge-n: scores can differ a little.",
    "llm-rubric": "promptfoo's prompt for llm-rubric: the judge gets your rubric in ours.",
    "similar": "promptfoo's default embedding model for similar: check the pass mark.",
}


def is_config(value: Any) -> bool:
    """Whether a parsed file is one of promptfoo's configs."""
    if not isinstance(value, dict) or "type" in value:
        return False
    tests = value.get("tests")
    members = tests if isinstance(tests, list) else []
    has_tests = any(isinstance(each, dict) and each.keys() & {"assert", "vars"} for each in members)
    return has_tests or "defaultTest" in value or {"prompts", "providers"} <= value.keys()


def read_config(config: dict[str, Any]) -> Contents:
    """Read the config as a suite, with its rows, for each group of tests of the same shape."""
    reader = CaseReader(config)
    groups = defaultdict(list)
    for case in reader.cases():
        groups[_shape(case)].append(case)
    if not groups:
        return read_shared_assertions(config)
    bundles = []
    for cases in groups.values():
        name = _config_name(config) if len(groups) == 1 else _group_name(config, cases[0])
        bundles.append(_bundle(cases, name))
    firsts = [cases[0] for cases in groups.values()]
    return Contents(_FORMAT, bundles, [*reader.left_out, *_left_out(config, firsts)])


def read_shared_assertions(config: dict[str, Any]) -> Contents:
    """Read one suite for other rows: `defaultTest`'s assertions, and those that every test has."""
    reader = CaseReader(config)
    cases = list(reader.cases())
    default = reader.default_case()
    shared = [each for each in _in_every_case(cases) if each not in default.assertions]
    assertions = [*default.assertions, *shared]
    if any(each not in assertions for case in cases for each in case.assertions):
        reader.note("Assertions of single tests. To keep them, import the file in the browser.")
    thresholds = {case.threshold for case in cases}
    threshold = thresholds.pop() if len(thresholds) == 1 else default.threshold
    case = replace(default, assertions=assertions, threshold=threshold)
    left_out = [*reader.left_out, *_left_out(config, [case])]
    return Contents(_FORMAT, [_suite(case, _config_name(config))], left_out)


def _in_every_case(cases: list[Case]) -> list[Assertion]:
    """The assertions that all the cases have, and that need no column of their own."""
    if not cases:
        return []
    return [
        assertion
        for assertion in cases[0].assertions
        if not needs_a_column(assertion) and all(assertion in case.assertions for case in cases)
    ]


def _shape(case: Case) -> str:
    """A key that is equal for cases that differ only in values that a column can hold."""
    shapes = [
        assertion if assertion.type == "is-json" else replace(assertion, value=None)
        for assertion in case.assertions
    ]
    return repr((shapes, case.threshold))


def _config_name(config: dict[str, Any]) -> str:
    return shorten(str(config.get("description") or "promptfoo tests"), _MAX_DESCRIPTION_LENGTH)


def _group_name(config: dict[str, Any], case: Case) -> str:
    """The name of one of several suites, which lists its assertions to tell it from the others."""
    assertions = listing(_grader_names(case.assertions)) or "no assertions"
    return shorten(f"{_config_name(config)}: {assertions}", _MAX_SUITE_NAME_LENGTH)


def _grader_names(assertions: list[Assertion]) -> list[str]:
    """A grader's name for each assertion. Names that repeat are numbered."""
    names = [shorten(each.name, _MAX_GRADER_NAME_LENGTH) for each in assertions]
    return [
        f"{name} {names[: index + 1].count(name)}" if names.count(name) > 1 else name
        for index, name in enumerate(names)
    ]


def _bundle(cases: list[Case], name: str) -> Bundle:
    """One suite and its rows. An assertion whose value varies by case reads it from a column."""
    rows = [dict(case.row) for case in cases]
    variables = list(dict.fromkeys(column for row in rows for column in row))
    assertions = list(cases[0].assertions)
    for index, title in enumerate(_grader_names(assertions)):
        per_case = [case.assertions[index] for case in cases]
        if needs_a_column(per_case[0]) or any(each != per_case[0] for each in per_case):
            column = f"assert {title}"
            for row, case, assertion in zip(rows, cases, per_case, strict=True):
                row[column] = cell_of(assertion, case.row)
            assertions[index] = replace(per_case[0], value=column_variable(column).placeholder)
    suite = _suite(replace(cases[0], assertions=assertions), name)
    return replace(
        suite,
        rows=[(case.path, row) for case, row in zip(cases, rows, strict=True) if row],
        roles=_roles(variables),
    )


def _roles(variables: list[str]) -> dict[str, str]:
    """Guess the columns' roles. A variable goes into the prompt, so it is no answer or label."""
    guessed = guess_roles(variables)
    roles = {role: column for role, column in guessed.items() if role not in ("output", "label")}
    if OUTPUT in variables:
        roles["output"] = OUTPUT
    return roles


def _suite(case: Case, name: str) -> Bundle:
    """The case's assertions as a suite of graders, with no rows.

    With a threshold the weighted score decides. Without, all that have any weight must pass.
    """
    weights = [1 if each.weight is None else each.weight for each in case.assertions]
    is_weighted = any(weights) and (case.threshold is not None or set(weights) != {1})
    definitions = []
    titles = _grader_names(case.assertions)
    for assertion, title, weight in zip(case.assertions, titles, weights, strict=True):
        definition = {"name": title, **definition_of(assertion)}
        if is_weighted:
            definition["weight"] = weight
        if weight and case.threshold is None:
            definition["required_pass_rate"] = 1
        definitions.append((case.path, definition))
    header: dict[str, Any] = {"name": name}
    if case.threshold is not None:
        header |= {"pass_threshold": case.threshold, "required_pass_rate": 1}
    return Bundle(definitions, header)


def _left_out(config: dict[str, Any], cases: list[Case]) -> Iterator[str]:
    if config.keys() & _GENERATION_KEYS:
        yield (
            "Its prompts and providers, which aren't called. "
            "Add the answers to the dataset as a column, or generate them here."
        )
    if others := [quote(key) for key in config if key not in _KNOWN_KEYS | _GENERATION_KEYS]:
        yield f"The settings under {listing(others)}."
    used = {each.type for case in cases for each in case.assertions}
    yield from (sentence for kind, sentence in _DIFFERENCES.items() if kind in used)
