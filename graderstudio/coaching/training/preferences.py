"""Finds in the labels pairs of a better and a worse answer to the same question."""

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

TIE = 0.5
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
        """Return the prompt and the two replies, or None where they would teach nothing."""
        prompt = _prompt(rows[self.chosen.position])
        texts = [rows[side.position].render(side.answer) for side in (self.chosen, self.rejected)]
        if not prompt or texts[0] == texts[1] or not all(text.strip() for text in texts):
            return None
        replies: list[list[Message]] = [[{"role": "assistant", "content": text}] for text in texts]
        return [prompt, *replies]


def preferences_in(question: Question, labels: Mapping[int, float]) -> list[Preference]:
    """Return the preferences that labels show. Raises `RefusedError` if a column is missing."""
    if not {"input", "context"} & question.dataset.roles.keys():
        raise RefusedError("Each pair needs its question. Mark the question column of this data.")
    if question.kind == LabelKind.PAIR:
        return _of_pairs(question, labels)
    if "output" not in question.dataset.roles:
        raise RefusedError("Mark the column of this data that holds the answer to grade.")
    groups = _rows_by_prompt(question, labels)
    return [pair for group in groups for pair in _pairs_within(group, labels)]


def _of_pairs(question: Question, labels: Mapping[int, float]) -> list[Preference]:
    columns = sides_of(question)
    if not columns:
        raise RefusedError(
            "It isn't clear which columns hold A and B. Name them like answer_a and answer_b."
        )
    a, b = (Template(column_variable(column).placeholder) for column in columns)
    preferences = []
    for position, label in labels.items():
        if label == TIE:
            continue
        better, worse = (a, b) if label else (b, a)
        preferences.append(Preference(Side(position, better), Side(position, worse)))
    return preferences


def _rows_by_prompt(question: Question, labels: Mapping[int, float]) -> list[list[int]]:
    """Group the labelled rows' positions by their question, background and group."""
    dataset = question.dataset
    roles = [role for role in ("input", "context", "group") if role in dataset.roles]
    columns = [column_keys(dataset, dataset.roles[role]).tolist() for role in roles]
    keys = {position: [column[position] for column in columns] for position in labels}
    with_a_prompt = [position for position in labels if keys[position][0] != BLANK]
    with_a_prompt.sort(key=keys.__getitem__)
    return sorted(list(group) for _, group in groupby(with_a_prompt, keys.__getitem__))


def _pairs_within(group: list[int], labels: Mapping[int, float]) -> list[Preference]:
    """Pair the best answer with the worst, and so on inwards.

    Taking every possible pair would let a large group swamp the rest.
    """
    ranked = sorted(group, key=labels.__getitem__)
    return [
        Preference(Side(better), Side(worse))
        for worse, better in zip(ranked, reversed(ranked), strict=True)
        if labels[better] > labels[worse]
    ]


def _prompt(row: RowView) -> list[Message]:
    """Return the row's question as messages, with its background before them."""
    asked = row.item.get(row.roles.get("input", ""))
    background = group_name(row.item.get(row.roles.get("context", "")))
    turns = _conversation(asked)
    if not turns and group_name(asked):
        turns = [{"role": "user", "content": group_name(asked)}]
    if not background:
        return turns
    role = "system" if turns else "user"
    return [{"role": role, "content": background}, *turns]


def _conversation(cell: Any) -> list[Message]:
    """Return the messages that a cell holds, or none if it isn't a conversation."""
    with suppress(ValueError):
        turns = parse_json(cell) if isinstance(cell, str) else cell
        if isinstance(turns, list) and all(map(_is_message, turns)):
            return turns
    return []


def _is_message(value: Any) -> bool:
    return isinstance(value, dict) and "role" in value
