"""A config's tests: each one's row, and the assertions that apply to it."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from graderstudio.common.wording import quote
from graderstudio.engine.credentials import without_credentials
from graderstudio.engine.validation import check
from graderstudio.formats.errors import FileError
from graderstudio.formats.graders.definitions import KeyPath
from graderstudio.formats.graders.promptfoo.assertions import (
    BUILDERS,
    LIST_TYPES,
    Assertion,
    definition_of,
)
from graderstudio.formats.graders.promptfoo.values import (
    LeftOutError,
    filled,
    has_variables,
    is_elsewhere,
    listed,
    with_our_variables,
)

OUTPUT = "providerOutput"
MOST_ROWS = 20_000
# Our YAML reader keeps 0.80 and .5 as they were typed.
_DECIMAL = re.compile(r"[0-9]{0,9}\.[0-9]+")


@dataclass(frozen=True)
class Case:
    path: KeyPath
    row: dict[str, Any]
    assertions: list[Assertion]
    threshold: float | None


class Reader:
    """Collects what it leaves out as it goes."""

    def __init__(self, config: dict[str, Any]) -> None:
        self._config = config
        self._left_out: dict[str, None] = {}
        self._default = self._test(config.get("defaultTest") or {}) or {}
        self._rows = 0

    @property
    def left_out(self) -> list[str]:
        return list(self._left_out)

    def note(self, sentence: str) -> None:
        self._left_out[sentence] = None

    def cases(self) -> Iterator[Case]:
        for index, given in enumerate(_members(self._config.get("tests"))):
            if (test := self._test(given)) is not None:
                yield from (self._case(("tests", index), test, row) for row in self._rows_of(test))

    def default_case(self) -> Case:
        """What applies to rows from elsewhere."""
        return self._case(("defaultTest",), {}, None)

    def _test(self, test: Any) -> dict[str, Any] | None:
        if not isinstance(test, dict) or "path" in test:
            self.note("Tests in other files, which are never read. Add those under Datasets.")
            return None
        if _mapping(test.get("options")).keys() & {"transform", "transformVars", "postprocess"}:
            self.note("A test's transform, which is code. Answers are graded as they stand.")
        if "assertScoringFunction" in test:
            self.note("“assertScoringFunction”, which is code.")
        return test

    def _merged(self, test: dict[str, Any], key: str) -> dict[str, Any]:
        if is_elsewhere(test.get(key)) or is_elsewhere(self._default.get(key)):
            self.note(f"{quote(key)} in another file, which is never read.")
        return _mapping(self._default.get(key)) | _mapping(test.get(key))

    def _rows_of(self, test: dict[str, Any]) -> Iterator[dict[str, Any]]:
        """A variable that lists several texts makes a row for each."""
        given = self._merged(test, "vars")
        variables: dict[str, Any] = without_credentials(given)
        if variables != given:
            self.note("Variables that are named like a key or a password.")
        for name in (name for name, value in variables.items() if is_elsewhere(value)):
            self.note(f"The file that {quote(name)} names is never read: the cell holds its name.")
        expands = not self._merged(test, "options").get("disableVarExpansion")
        choices = [v if expands and _lists_texts(v) else [v] for v in variables.values()]
        self._count(math.prod(map(len, choices)))
        beside = {key: test[key] for key in ("description", OUTPUT) if key in test}
        return (beside | dict(zip(variables, each, strict=True)) for each in product(*choices))

    def _count(self, rows: int) -> None:
        self._rows += rows
        if self._rows > MOST_ROWS:
            raise FileError(f"These tests make more than {MOST_ROWS:,} rows. Split the file.")

    def _case(self, path: KeyPath, test: dict[str, Any], row: dict[str, Any] | None) -> Case:
        options = self._merged(test, "options")
        inherited = [] if options.get("disableDefaultAsserts") else self._default.get("assert")
        assertions = []
        for given in map(self._resolved, [*_members(inherited), *_members(test.get("assert"))]):
            try:
                assertions.append(_checked(_assertion(given, options), row))
            except LeftOutError as reason:
                kind = quote(str(_mapping(given).get("type", "assert")))
                self.note(f"An assertion of type {kind}: {reason}.")
        threshold = test.get("threshold", self._default.get("threshold"))
        return Case(path, row or {}, assertions, _number(threshold, "A test's threshold"))

    def _resolved(self, assertion: Any) -> Any:
        reference = _mapping(assertion).get("$ref")
        if not (isinstance(reference, str) and reference.startswith("#/")):
            return assertion
        target: Any = self._config
        for step in reference[2:].split("/"):
            target = _mapping(target).get(step)
        return target


def cell_of(assertion: Assertion, row: dict[str, Any]) -> Any:
    """The assertion's value for this row, with its variables filled in."""
    value = filled(assertion.value, row)
    return listed(value) if assertion.type in LIST_TYPES else value


def _assertion(given: Any, options: dict[str, Any]) -> Assertion:
    if not isinstance(given, dict) or not isinstance(given.get("type"), str):
        raise LeftOutError("it is in another file, or has no type")
    kind, value = given["type"].removeprefix("not-"), given.get("value")
    if kind not in BUILDERS:
        raise LeftOutError("no grader here is sure to compute the same")
    if "transform" in given:
        raise LeftOutError("it first changes the answer with code")
    if kind == "llm-rubric" and "rubricPrompt" in options | given:
        raise LeftOutError("it has a prompt of its own. Paste that into a “Score by prompt” grader")
    if kind != "is-json" and (value in (None, []) or (value == "" and kind != "equals")):
        raise LeftOutError("it has no value")
    return Assertion(
        type=kind,
        is_negated=kind != given["type"],
        value=with_our_variables(value),
        threshold=_number(given.get("threshold"), "An assertion's threshold"),
        weight=_number(given.get("weight"), "An assertion's weight"),
        model=_model(kind, given.get("provider"), options.get("provider")),
        metric=str(given.get("metric") or ""),
        wants_json=kind in ("equals", "similar") and isinstance(value, dict | list),
    )


def _checked(assertion: Assertion, row: dict[str, Any] | None) -> Assertion:
    if row is not None:
        cell_of(assertion, row)
    if needs_a_column(assertion):
        if row is None:
            raise LeftOutError("its list of values has variables in it")
        return assertion
    problems = check(definition_of(assertion))
    if error := next((each for each in problems if each.level == "error"), None):
        raise LeftOutError(error.message.rstrip("."))
    return assertion


def needs_a_column(assertion: Assertion) -> bool:
    """A list can only be made once its variables are filled in."""
    is_list = assertion.type in LIST_TYPES or isinstance(assertion.value, list)
    return is_list and has_variables(assertion.value)


def _model(kind: str, own: Any, shared: Any) -> str:
    """`openai:chat:gpt-4.1` is `gpt-4.1`, for whichever connection offers that model."""
    role = {"llm-rubric": "text", "similar": "embedding"}.get(kind)
    provider = own or _mapping(shared).get(role or "") or (shared if role == "text" else None)
    name = provider.get("id") if isinstance(provider, dict) else provider
    if not (role and isinstance(name, str)) or "://" in name:
        return ""
    steps = name.split(":")[1:]
    is_route = steps[:1] in (["chat"], ["messages"], ["responses"], ["embedding"], ["embeddings"])
    return ":".join(steps[is_route:])


def _number(value: Any, what: str) -> float | None:
    if value is None:
        return None
    if isinstance(value, str) and _DECIMAL.fullmatch(value):
        return float(value)
    if isinstance(value, bool) or not isinstance(value, int | float) or value < 0:
        raise FileError(f"{what} must be a number, 0 or more, not {quote(str(value))}.")
    return value


def _lists_texts(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], str)


def _members(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
