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
    as_list,
    fill_variables,
    has_variables,
    is_in_another_file,
    with_our_variables,
)

OUTPUT = "providerOutput"
MAX_ROWS = 20_000
# Our YAML reader keeps 0.80 and .5 as they were typed.
_DECIMAL = re.compile(r"[0-9]{0,9}\.[0-9]+")
# The assertions that call a model, and the key of a test's `provider` option that names it.
_PROVIDER_ROLES = {"llm-rubric": "text", "similar": "embedding"}
_API_NAMES = ("chat", "messages", "responses", "embedding", "embeddings")


@dataclass(frozen=True)
class Case:
    """One row of one test, with the assertions that apply to it."""

    path: KeyPath
    row: dict[str, Any]
    assertions: list[Assertion]
    threshold: float | None


class CaseReader:
    """Reads a config's tests as cases, and collects sentences about what it leaves out."""

    def __init__(self, config: dict[str, Any]) -> None:
        self._config = config
        self._left_out: dict[str, None] = {}  # An ordered set.
        self._default = self._read_test(config.get("defaultTest") or {}) or {}
        self._row_count = 0

    @property
    def left_out(self) -> list[str]:
        return list(self._left_out)

    def note(self, sentence: str) -> None:
        self._left_out[sentence] = None

    def cases(self) -> Iterator[Case]:
        for index, written in enumerate(_as_members(self._config.get("tests"))):
            test = self._read_test(written)
            if test is None:
                continue
            for row in self._rows_of(test):
                yield self._case(("tests", index), test, row)

    def default_case(self) -> Case:
        """The case that `defaultTest` makes by itself, which applies to rows from elsewhere."""
        return self._case(("defaultTest",), {}, None)

    def _read_test(self, test: Any) -> dict[str, Any] | None:
        """Note what the test has that is left out. Return it, or None if it is in another file."""
        if not isinstance(test, dict) or "path" in test:
            self.note("Tests in other files, which are never read. Add those under Datasets.")
            return None
        if _as_mapping(test.get("options")).keys() & {"transform", "transformVars", "postprocess"}:
            self.note("A test's transform, which is code. Answers are graded as they stand.")
        if "assertScoringFunction" in test:
            self.note("“assertScoringFunction”, which is code.")
        return test

    def _merged(self, test: dict[str, Any], key: str) -> dict[str, Any]:
        """The test's object under this key, on top of `defaultTest`'s."""
        if is_in_another_file(test.get(key)) or is_in_another_file(self._default.get(key)):
            self.note(f"{quote(key)} in another file, which is never read.")
        return _as_mapping(self._default.get(key)) | _as_mapping(test.get(key))

    def _rows_of(self, test: dict[str, Any]) -> Iterator[dict[str, Any]]:
        """The test's rows. A variable that lists several texts makes a row for each."""
        written = self._merged(test, "vars")
        variables: dict[str, Any] = without_credentials(written)
        if variables != written:
            self.note("Variables that are named like a key or a password.")
        for name, value in variables.items():
            if is_in_another_file(value):
                self.note(
                    f"The file that {quote(name)} names is never read: the cell holds its name."
                )
        expands = not self._merged(test, "options").get("disableVarExpansion")
        choices = [
            value if expands and _lists_texts(value) else [value] for value in variables.values()
        ]
        self._count_rows(math.prod(map(len, choices)))
        shared = {key: test[key] for key in ("description", OUTPUT) if key in test}
        return (shared | dict(zip(variables, cells, strict=True)) for cells in product(*choices))

    def _count_rows(self, rows: int) -> None:
        self._row_count += rows
        if self._row_count > MAX_ROWS:
            raise FileError(f"These tests make more than {MAX_ROWS:,} rows. Split the file.")

    def _case(self, path: KeyPath, test: dict[str, Any], row: dict[str, Any] | None) -> Case:
        options = self._merged(test, "options")
        inherited = [] if options.get("disableDefaultAsserts") else self._default.get("assert")
        assertions = []
        for member in [*_as_members(inherited), *_as_members(test.get("assert"))]:
            written = self._resolved(member)
            try:
                assertion = _read_assertion(written, options)
                _check_assertion(assertion, row)
                assertions.append(assertion)
            except LeftOutError as reason:
                kind = quote(str(_as_mapping(written).get("type", "assert")))
                self.note(f"An assertion of type {kind}: {reason}.")
        threshold = test.get("threshold", self._default.get("threshold"))
        return Case(path, row or {}, assertions, _number(threshold, "A test's threshold"))

    def _resolved(self, assertion: Any) -> Any:
        """The assertion itself, or the part of the config that its `$ref` points to."""
        reference = _as_mapping(assertion).get("$ref")
        if not (isinstance(reference, str) and reference.startswith("#/")):
            return assertion
        target: Any = self._config
        for step in reference.removeprefix("#/").split("/"):
            target = _as_mapping(target).get(step)
        return target


def cell_of(assertion: Assertion, row: dict[str, Any]) -> Any:
    """The assertion's value for this row, with its variables filled in."""
    value = fill_variables(assertion.value, row)
    return as_list(value) if assertion.type in LIST_TYPES else value


def _read_assertion(written: Any, options: dict[str, Any]) -> Assertion:
    if not isinstance(written, dict) or not isinstance(written.get("type"), str):
        raise LeftOutError("it is in another file, or has no type")
    kind = written["type"].removeprefix("not-")
    value = written.get("value")
    if kind not in BUILDERS:
        raise LeftOutError("no grader here is sure to compute the same")
    if "transform" in written:
        raise LeftOutError("it first changes the answer with code")
    if kind == "llm-rubric" and "rubricPrompt" in options | written:
        raise LeftOutError("it has a prompt of its own. Paste that into a “Score by prompt” grader")
    lacks_value = value in (None, []) or (value == "" and kind != "equals")
    if lacks_value and kind != "is-json":
        raise LeftOutError("it has no value")
    return Assertion(
        type=kind,
        is_negated=kind != written["type"],
        value=with_our_variables(value),
        threshold=_number(written.get("threshold"), "An assertion's threshold"),
        weight=_number(written.get("weight"), "An assertion's weight"),
        model=_model(kind, written.get("provider"), options.get("provider")),
        metric=str(written.get("metric") or ""),
        wants_json=kind in ("equals", "similar") and isinstance(value, dict | list),
    )


def _check_assertion(assertion: Assertion, row: dict[str, Any] | None) -> None:
    """Raise `LeftOutError` unless the assertion makes a valid grader that the row can feed."""
    if row is not None:
        cell_of(assertion, row)  # Raises if the row lacks one of its variables.
    if needs_a_column(assertion):
        if row is None:
            raise LeftOutError("its list of values has variables in it")
        return
    for problem in check(definition_of(assertion)):
        if problem.level == "error":
            raise LeftOutError(problem.message.rstrip("."))


def needs_a_column(assertion: Assertion) -> bool:
    """Whether its value is a list with variables, which can only be made for each row."""
    is_list = assertion.type in LIST_TYPES or isinstance(assertion.value, list)
    return is_list and has_variables(assertion.value)


def _model(kind: str, own_provider: Any, test_provider: Any) -> str:
    """The name of the model that an assertion calls, or "".

    `openai:chat:gpt-4.1` is `gpt-4.1`, for whichever connection offers that model.
    """
    role = _PROVIDER_ROLES.get(kind)
    if role is None:
        return ""
    provider = own_provider or _as_mapping(test_provider).get(role)
    if not provider and role == "text":
        provider = test_provider
    provider_id = provider.get("id") if isinstance(provider, dict) else provider
    if not isinstance(provider_id, str) or "://" in provider_id:
        return ""
    _vendor, *parts = provider_id.split(":")
    if parts and parts[0] in _API_NAMES:
        parts = parts[1:]
    return ":".join(parts)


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


def _as_members(value: Any) -> list[Any]:
    """A list's members. A single value stands for a list of one."""
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def _as_mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
