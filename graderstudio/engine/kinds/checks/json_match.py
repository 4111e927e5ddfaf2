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
    fingerprint,
    load_json,
    place,
    shown,
)
from graderstudio.engine.kinds.checks.limits import Deadline
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Path

_MOST_DIFFERENCES = 3


class JsonMatch(YesOrNo, AnswerComparison):
    title = "Same JSON"
    summary = "The answer holds the same data as the expected JSON, however it is laid out."

    ignore_order: bool = Field(
        False, title="Lists may be in any order", description="The order of keys never matters."
    )
    allow_extra_keys: bool = Field(False, title="The answer may have extra keys")
    allow_fence: AllowFence = False

    def score(self, grading: Grading) -> Score:
        return self.best(grading.row, self._compare)

    def _compare(self, answer: str, reference: str) -> Score:
        try:
            wanted = load_json(reference)
        except ValueError as error:
            message = f"The expected answer isn't valid JSON: {error}."
            raise GradingError(ErrorKind.BAD_DATA, message) from None
        differ = _Differ(self.ignore_order, self.allow_extra_keys)
        found = differ.between(answer_json(answer, self.allow_fence), wanted, ())
        if differences := list(islice(found, _MOST_DIFFERENCES)):
            return Score(0.0, " ".join(differences))
        return Score(1.0, "The answer matches the expected JSON.")


@dataclass(frozen=True)
class _Differ:
    ignore_order: bool
    allow_extra_keys: bool
    deadline: Deadline = field(default_factory=Deadline)

    def between(self, ours: Any, theirs: Any, path: Path) -> Iterator[str]:
        self.deadline.check()
        if isinstance(ours, dict) and isinstance(theirs, dict):
            yield from self._in_objects(ours, theirs, path)
        elif isinstance(ours, list) and isinstance(theirs, list):
            yield from self._in_lists(ours, theirs, path)
        elif ours != theirs or isinstance(ours, bool) != isinstance(theirs, bool):
            yield f"At {place(path)}, the answer has {shown(ours)}, not {shown(theirs)}."

    def _in_objects(
        self, ours: dict[str, Any], theirs: dict[str, Any], path: Path
    ) -> Iterator[str]:
        for key, wanted in theirs.items():
            if key in ours:
                yield from self.between(ours[key], wanted, (*path, key))
            else:
                yield f"The answer lacks {place((*path, key))}."
        if not self.allow_extra_keys:
            extras = (key for key in ours if key not in theirs)
            yield from (f"The answer has an extra key, {place((*path, key))}." for key in extras)

    def _in_lists(self, ours: list[Any], theirs: list[Any], path: Path) -> Iterator[str]:
        if len(ours) != len(theirs):
            entries = count(len(ours), "entry", "entries")
            yield f"At {place(path)}, the answer has {entries}, not {len(theirs):,}."
        elif self.ignore_order:
            for wanted in self._unpaired(ours, theirs):
                yield f"At {place(path)}, the answer's list lacks {shown(wanted)}."
        else:
            for index, wanted in enumerate(theirs):
                yield from self.between(ours[index], wanted, (*path, index))

    def _unpaired(self, ours: list[Any], theirs: list[Any]) -> list[Any]:
        """The expected entries left over when each takes one of the answer's."""
        spare = Counter(fingerprint(entry, any_order=True) for entry in ours)
        left = []
        for wanted in theirs:
            spare[key := fingerprint(wanted, any_order=True)] -= 1
            if spare[key] < 0:
                left.append(wanted)
        if left and self.allow_extra_keys:
            return self._unpaired_loosely(ours, theirs)
        return left

    def _unpaired_loosely(self, ours: list[Any], theirs: list[Any]) -> list[Any]:
        """With extra keys one entry can suit several, so the first that suits may be wrong."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import maximum_bipartite_matching

        suits = [[not any(self.between(entry, wanted, ())) for entry in ours] for wanted in theirs]
        partners = maximum_bipartite_matching(csr_array(suits), perm_type="column")
        return [wanted for wanted, partner in zip(theirs, partners, strict=True) if partner < 0]
