"""A better and a worse answer to the same question, from labels."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from graderstudio.coaching.training.columns import sides_of
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.groups import BLANK, column_keys, group_name
from graderstudio.datasets.models import Question
from graderstudio.engine.models import Message
from graderstudio.engine.strict_json import parse_json
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template
from graderstudio.engine.templating.variables import column_variable
from graderstudio.formats.tables.labels import LabelKind

_ANSWER = Template("{{ sample.output_text }}")


@dataclass(frozen=True)
class Side:
    position: int
    answer: Template = _ANSWER


@dataclass(frozen=True)
class Preference:
    chosen: Side
    rejected: Side

    def messages(self, rows: Mapping[int, RowView]) -> list[list[Message]] | None:
        """The prompt and the two replies; None where they would teach nothing."""
        prompt = _prompt(rows[self.chosen.position])
        texts = [rows[side.position].render(side.answer) for side in (self.chosen, self.rejected)]
        if not prompt or texts[0] == texts[1] or not all(text.strip() for text in texts):
            return None
        return [prompt, *([{"role": "assistant", "content": text}] for text in texts)]


def preferences_in(question: Question, labels: Mapping[int, float]) -> list[Preference]:
    """`labels` are by position. Raises `RefusedError` if a column is missing."""
    if not {"input", "context"} & question.dataset.roles.keys():
        raise RefusedError("Each pair needs its question. Mark the question column of this data.")
    if question.kind == LabelKind.PAIR:
        return _of_pairs(question, labels)
    if "output" not in question.dataset.roles:
        raise RefusedError("Mark the column of this data that holds the answer to grade.")
    return [pair for group in _groups(question, labels) for pair in _within(group, labels)]


def _of_pairs(question: Question, labels: Mapping[int, float]) -> list[Preference]:
    columns = sides_of(question)
    if not columns:
        raise RefusedError(
            "It isn't clear which columns hold A and B. Name them like answer_a and answer_b."
        )
    a, b = (Template(column_variable(column).placeholder) for column in columns)
    return [
        Preference(*(Side(position, answer) for answer in ((a, b) if label else (b, a))))
        for position, label in labels.items()
        if label != 0.5
    ]


def _groups(question: Question, labels: Mapping[int, float]) -> list[list[int]]:
    """Rows of one group that also share their prompt, since a group may hold several."""
    dataset = question.dataset
    roles = [role for role in ("input", "context", "group") if role in dataset.roles]
    columns = [column_keys(dataset, dataset.roles[role]).tolist() for role in roles]
    keys = {position: [column[position] for column in columns] for position in labels}
    asked = sorted((p for p in labels if keys[p][0] != BLANK), key=keys.__getitem__)
    return sorted(list(group) for _, group in groupby(asked, keys.__getitem__))


def _within(group: list[int], labels: Mapping[int, float]) -> list[Preference]:
    """The best with the worst, and so on inwards, so that a large group can't swamp the rest."""
    ranked = sorted(group, key=labels.__getitem__)
    return [
        Preference(Side(better), Side(worse))
        for worse, better in zip(ranked, reversed(ranked), strict=True)
        if labels[better] > labels[worse]
    ]


def _prompt(row: RowView) -> list[Message]:
    asked, background = (row.item.get(row.roles.get(role, "")) for role in ("input", "context"))
    turns = _conversation(asked) or [
        {"role": "user", "content": text} for text in filter(None, [group_name(asked)])
    ]
    if text := group_name(background):
        return [{"role": "system" if turns else "user", "content": text}, *turns]
    return turns


def _conversation(cell: Any) -> list[Message]:
    with suppress(ValueError):
        turns = parse_json(cell) if isinstance(cell, str) else cell
        if isinstance(turns, list) and all(isinstance(t, dict) and "role" in t for t in turns):
            return turns
    return []
