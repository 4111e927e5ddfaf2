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
    Reader,
    cell_of,
    needs_a_column,
)
from graderstudio.formats.tables.roles import guess_roles

_FORMAT = "a promptfoo config"
_READ = {"description", "tests", "defaultTest", "assertionTemplates", "$schema"}
_GENERATING = {"prompts", "providers", "targets"}
_DIFFERENCES = {
    "rouge-n": "promptfoo's way of splitting words for rouge-n: scores can differ a little.",
    "llm-rubric": "promptfoo's prompt for llm-rubric: the judge gets your rubric in ours.",
    "similar": "promptfoo's default embedding model for similar: check the pass mark.",
}


def is_config(value: Any) -> bool:
    if not isinstance(value, dict) or "type" in value:
        return False
    tests = value.get("tests")
    members = tests if isinstance(tests, list) else []
    has_tests = any(isinstance(each, dict) and each.keys() & {"assert", "vars"} for each in members)
    return has_tests or "defaultTest" in value or {"prompts", "providers"} <= value.keys()


def read_config(config: dict[str, Any]) -> Contents:
    reader = Reader(config)
    groups = defaultdict(list)
    for case in reader.cases():
        groups[_shape(case)].append(case)
    if not groups:
        return read_shared_assertions(config)
    bundles = [
        _bundle(cases, _name(config, cases[0] if len(groups) > 1 else None))
        for cases in groups.values()
    ]
    firsts = [cases[0] for cases in groups.values()]
    return Contents(_FORMAT, bundles, [*reader.left_out, *_left_out(config, firsts)])


def read_shared_assertions(config: dict[str, Any]) -> Contents:
    """For rows from elsewhere: `defaultTest`'s assertions, and those that every test has."""
    reader = Reader(config)
    cases, default = list(reader.cases()), reader.default_case()
    shared = [
        each
        for each in (cases[0].assertions if cases else [])
        if not needs_a_column(each) and all(each in case.assertions for case in cases)
    ]
    assertions = [*default.assertions, *(a for a in shared if a not in default.assertions)]
    if any(each not in assertions for case in cases for each in case.assertions):
        reader.note("Assertions of single tests. To keep them, import the file in the browser.")
    thresholds = {case.threshold for case in cases}
    threshold = thresholds.pop() if len(thresholds) == 1 else default.threshold
    case = replace(default, assertions=assertions, threshold=threshold)
    left_out = [*reader.left_out, *_left_out(config, [case])]
    return Contents(_FORMAT, [_graders(case, _name(config, None))], left_out)


def _shape(case: Case) -> str:
    """Everything but the values that a column can hold."""
    shapes = [a if a.type == "is-json" else replace(a, value=None) for a in case.assertions]
    return repr((shapes, case.threshold))


def _name(config: dict[str, Any], case: Case | None) -> str:
    name = shorten(str(config.get("description") or "promptfoo tests"), 100)
    if case is None:
        return name
    return shorten(f"{name}: {listing(_names(case.assertions)) or 'no assertions'}", 200)


def _names(assertions: list[Assertion]) -> list[str]:
    names = [shorten(each.name, 150) for each in assertions]
    return [
        f"{name} {names[: index + 1].count(name)}" if names.count(name) > 1 else name
        for index, name in enumerate(names)
    ]


def _bundle(cases: list[Case], name: str) -> Bundle:
    rows = [dict(case.row) for case in cases]
    variables = list(dict.fromkeys(column for row in rows for column in row))
    assertions = list(cases[0].assertions)
    for place, title in enumerate(_names(assertions)):
        own = [case.assertions[place] for case in cases]
        if needs_a_column(own[0]) or any(each != own[0] for each in own):
            column = f"assert {title}"
            for row, case, assertion in zip(rows, cases, own, strict=True):
                row[column] = cell_of(assertion, case.row)
            assertions[place] = replace(own[0], value=column_variable(column).placeholder)
    return replace(
        _graders(replace(cases[0], assertions=assertions), name),
        rows=[(case.path, row) for case, row in zip(cases, rows, strict=True) if row],
        roles=_roles(variables),
    )


def _roles(variables: list[str]) -> dict[str, str]:
    """Whatever its name, a variable goes into the prompt: it is neither an answer nor a label."""
    roles = {k: v for k, v in guess_roles(variables).items() if k not in ("output", "label")}
    return roles | ({"output": OUTPUT} if OUTPUT in variables else {})


def _graders(case: Case, name: str) -> Bundle:
    """With a threshold the weighted score decides. Without, all that count must pass."""
    weights = [1 if each.weight is None else each.weight for each in case.assertions]
    is_weighted = any(weights) and (case.threshold is not None or set(weights) != {1})
    definitions = []
    for each, title, weight in zip(case.assertions, _names(case.assertions), weights, strict=True):
        definition = {"name": title, **definition_of(each)}
        definition |= {"weight": weight} if is_weighted else {}
        definition |= {"required_pass_rate": 1} if weight and case.threshold is None else {}
        definitions.append((case.path, definition))
    header: dict[str, Any] = {"name": name}
    if case.threshold is not None:
        header |= {"pass_threshold": case.threshold, "required_pass_rate": 1}
    return Bundle(definitions, header)


def _left_out(config: dict[str, Any], cases: list[Case]) -> Iterator[str]:
    if config.keys() & _GENERATING:
        yield (
            "Its prompts and providers, which aren't called. "
            "Add the answers to the dataset as a column, or generate them here."
        )
    if others := [quote(key) for key in config if key not in _READ | _GENERATING]:
        yield f"The settings under {listing(others)}."
    used = {each.type for case in cases for each in case.assertions}
    yield from (sentence for kind, sentence in _DIFFERENCES.items() if kind in used)
