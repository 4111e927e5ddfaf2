"""`json_match`: does the answer's JSON hold the same data as the expected JSON?"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from pydantic import Field

from graderstudio.common.wording import count
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerComparison, YesOrNo
from graderstudio.engine.kinds.checks.json_values import (
    AllowFence,
    answer_json,
    describe_path,
    describe_value,
    fingerprint,
    load_json,
)
from graderstudio.engine.kinds.checks.limits import Deadline
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Path

_MAX_DIFFERENCES = 3


class JsonMatch(YesOrNo, AnswerComparison):
    title = "Same JSON"
    summary = "The answer holds the same data as the expected JSON, however it is laid out."

    ignore_order: bool = Field(
        False, title="Lists may be in any order", description="The order of keys never matters."
    )
    allow_extra_keys: bool = Field(False, title="The answer may have extra keys")
    allow_fence: AllowFence = False

    def score(self, grading: Grading) -> Score:
        return self.best_score(grading.row, self._compare)

    def _compare(self, answer: str, reference: str) -> Score:
        try:
            expected = load_json(reference)
        except ValueError as error:
            message = f"The expected answer isn't valid JSON: {error}."
            raise GradingError(ErrorKind.BAD_DATA, message) from None
        differ = _Differ(self.ignore_order, self.allow_extra_keys)
        actual = answer_json(answer, self.allow_fence)
        differences = list(islice(differ.differences(actual, expected, ()), _MAX_DIFFERENCES))
        if differences:
            return Score(0.0, " ".join(differences))
        return Score(1.0, "The answer matches the expected JSON.")


@dataclass(frozen=True)
class _Differ:
    """Finds where the answer's value differs from the expected one, with a sentence for each."""

    ignore_order: bool
    allow_extra_keys: bool
    deadline: Deadline = field(default_factory=Deadline)

    def differences(self, actual: Any, expected: Any, path: Path) -> Iterator[str]:
        self.deadline.check()
        if isinstance(actual, dict) and isinstance(expected, dict):
            yield from self._in_objects(actual, expected, path)
        elif isinstance(actual, list) and isinstance(expected, list):
            yield from self._in_lists(actual, expected, path)
        # Python takes True to equal 1, and JSON doesn't.
        elif actual != expected or isinstance(actual, bool) != isinstance(expected, bool):
            yield (
                f"At {describe_path(path)}, the answer has {describe_value(actual)}, "
                f"not {describe_value(expected)}."
            )

    def _in_objects(
        self, actual: dict[str, Any], expected: dict[str, Any], path: Path
    ) -> Iterator[str]:
        for key, wanted in expected.items():
            if key in actual:
                yield from self.differences(actual[key], wanted, (*path, key))
            else:
                yield f"The answer lacks {describe_path((*path, key))}."
        if not self.allow_extra_keys:
            for key in actual:
                if key not in expected:
                    yield f"The answer has an extra key, {describe_path((*path, key))}."

    def _in_lists(self, actual: list[Any], expected: list[Any], path: Path) -> Iterator[str]:
        if len(actual) != len(expected):
            entries = count(len(actual), "entry", "entries")
            yield f"At {describe_path(path)}, the answer has {entries}, not {len(expected):,}."
        elif self.ignore_order:
            for wanted in self._unpaired(actual, expected):
                yield f"At {describe_path(path)}, the answer's list lacks {describe_value(wanted)}."
        else:
            for index, wanted in enumerate(expected):
                yield from self.differences(actual[index], wanted, (*path, index))

    def _unpaired(self, actual: list[Any], expected: list[Any]) -> list[Any]:
        """The expected entries left over when each is paired with an equal one of the answer's."""
        available = Counter(fingerprint(entry, any_order=True) for entry in actual)
        unpaired = []
        for entry in expected:
            key = fingerprint(entry, any_order=True)
            available[key] -= 1
            if available[key] < 0:
                unpaired.append(entry)
        if unpaired and self.allow_extra_keys:
            return self._unpaired_with_extra_keys(actual, expected)
        return unpaired

    def _unpaired_with_extra_keys(self, actual: list[Any], expected: list[Any]) -> list[Any]:
        """The expected entries left over by the pairing that pairs the most.

        With extra keys one entry can match several, so taking the first match may be wrong.
        """
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import maximum_bipartite_matching

        # A row for each expected entry, and a column for each of the answer's.
        matches = [
            [not any(self.differences(entry, wanted, ())) for entry in actual]
            for wanted in expected
        ]
        partners = maximum_bipartite_matching(csr_array(matches), perm_type="column")
        return [wanted for wanted, partner in zip(expected, partners, strict=True) if partner < 0]
