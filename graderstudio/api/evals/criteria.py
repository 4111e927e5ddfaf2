"""A suite's graders as an eval's testing criteria."""

import uuid
from collections import defaultdict
from collections.abc import Sequence

from django.db.models import F

from graderstudio.api.shapes import Json
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Version
from graderstudio.runs.models import Entry, Member, Suite


def criteria_of(suites: Sequence[Suite]) -> dict[int, list[Json]]:
    """By suite."""
    members = list(Member.objects.filter(suite__in=suites).select_related("version"))
    followed = [member.grader_id for member in members if member.version is None]
    versions = Version.objects.filter(grader__in=followed, number=F("grader__latest_number"))
    latest = {version.grader_id: version for version in versions}
    criteria: dict[int, list[Json]] = defaultdict(list)
    for member in members:
        definition = (member.version or latest[member.grader_id]).definition
        criterion_id = _id(member.suite_id, len(criteria[member.suite_id]), definition)
        criteria[member.suite_id].append(_described(definition) | {"id": criterion_id})
    return criteria


def criterion_ids(suite_id: int | None, entries: Sequence[Entry]) -> list[str]:
    """A run's entries are in the order of its suite's members, and so get the same ids."""
    return [_id(suite_id, index, entry.definition) for index, entry in enumerate(entries)]


def typed_messages(messages: list[Json]) -> list[Json]:
    return [{**message, "type": "message"} for message in messages]


def _id(suite_id: int | None, index: int, definition: Json) -> str:
    return f"{_name(definition)}-{uuid.uuid5(uuid.NAMESPACE_OID, f'{suite_id}.{index}')}"


def _name(definition: Json) -> str:
    return str(definition.get("name") or definition["type"])


def _described(definition: Json) -> Json:
    criterion = {**definition, "name": _name(definition), "grdr_id": None, "inactive_at": None}
    if definition["type"] in ("label_model", "score_model"):
        criterion = {"model": "", "sampling_params": None, **criterion}
        criterion["input"] = typed_messages(definition["input"])
    if definition["type"] == "text_similarity":
        criterion["pass_threshold"] = parse_spec(definition).pass_mark
    return criterion
