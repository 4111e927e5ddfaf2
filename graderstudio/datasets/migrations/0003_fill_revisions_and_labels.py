"""Records the revisions of datasets from release 0.1.0, and ties its labels to their answers."""

import struct
from collections import defaultdict
from hashlib import blake2b
from typing import Any

from django.apps.registry import Apps
from django.db import migrations

from graderstudio.db.fields import dump_json

ROWS_AT_ONCE = 500

Rows = dict[int, dict[str, Any]]
"""Rows' data by position."""


def tie_labels_to_answers(apps: Apps, schema_editor: object) -> None:
    """Nothing says what a rater saw, so each label is taken to be about the data as it stands."""
    for question in apps.get_model("datasets", "Question").objects.select_related("dataset"):
        dataset = question.dataset
        column = "" if question.kind == "pair" else dataset.roles.get("output", "")
        question.labels.update(answer_column=column, revision=dataset.revision)
    # The packed copies lack these two fields, and are rebuilt when they are next needed.
    apps.get_model("datasets", "PackedLabels").objects.all().delete()


def record_revisions(apps: Apps, schema_editor: object) -> None:
    Row = apps.get_model("datasets", "Row")
    for dataset in apps.get_model("datasets", "Dataset").objects.all():
        rows = Row.objects.filter(dataset=dataset)
        dataset.revisions.create(
            number=1,
            kind="import",
            row_count=rows.filter(since=1).count(),
            author_id=dataset.created_by_id,
            created_at=dataset.created_at,
        )
        written = _ids_by_revision(rows.filter(since__gt=1), "since")
        replaced = _ids_by_revision(rows.exclude(until=None), "until")
        for number in sorted(written):
            _record(dataset, number, _data(Row, replaced[number]), _data(Row, written[number]))


def _ids_by_revision(rows: Any, field: str) -> dict[int, list[int]]:
    ids = defaultdict(list)
    for number, pk in rows.values_list(field, "pk"):
        ids[number].append(pk)
    return ids


def _data(Row: Any, ids: list[int]) -> Rows:
    data: Rows = {}
    for start in range(0, len(ids), ROWS_AT_ONCE):
        rows = Row.objects.filter(pk__in=ids[start : start + ROWS_AT_ONCE])
        data.update(rows.values_list("position", "data"))
    return data


def _record(dataset: Any, number: int, before: Rows, after: Rows) -> None:
    changed: dict[str, bytes] = defaultdict(bytes)
    is_edit = False
    for position, old in before.items():
        new = after[position]
        for column in {**old, **new}:
            if old.get(column) != new.get(column):
                is_edit |= column in old and column in new
                hashes = _hash(old.get(column)), _hash(new.get(column))
                changed[column] += struct.pack("<qqq", position, *hashes)
    if not before:
        kind = "add_rows"
    elif is_edit or not changed:
        kind = "edit"
    else:
        kind = "add_column"
    revision = dataset.revisions.create(number=number, kind=kind, row_count=len(after))
    for column, cells in changed.items():
        revision.changes.create(column=column, cells=cells)


def _hash(cell: Any) -> int:
    digest = blake2b(dump_json(cell).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


class Migration(migrations.Migration):
    dependencies = [("datasets", "0002_revisions_and_labelled_answers")]

    operations = [
        migrations.RunPython(tie_labels_to_answers),
        migrations.RunPython(record_revisions),
    ]
