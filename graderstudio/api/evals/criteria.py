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
    """Return each suite's testing criteria, by the suite's id."""
    members = list(Member.objects.filter(suite__in=suites).select_related("version"))
    # A member that isn't pinned to a version follows its grader's latest.
    unpinned = [member.grader_id for member in members if member.version is None]
    versions = Version.objects.filter(grader__in=unpinned, number=F("grader__latest_number"))
    latest = {version.grader_id: version for version in versions}
    by_suite: dict[int, list[Json]] = defaultdict(list)
    for member in members:
        version = member.version or latest[member.grader_id]
        criteria = by_suite[member.suite_id]
        criterion_id = _id(member.suite_id, len(criteria), version.definition)
        criteria.append(_as_criterion(version.definition) | {"id": criterion_id})
    return by_suite


def criterion_ids(suite_id: int | None, entries: Sequence[Entry]) -> list[str]:
    """Return the criterion id of each of a run's entries.

    The entries are in the order of the suite's members, and so get the same ids.
    """
    return [_id(suite_id, index, entry.definition) for index, entry in enumerate(entries)]


def typed_messages(messages: list[Json]) -> list[Json]:
    """Return the messages with the `type` that OpenAI's responses give them."""
    return [{**message, "type": "message"} for message in messages]


def _id(suite_id: int | None, index: int, definition: Json) -> str:
    return f"{_name(definition)}-{uuid.uuid5(uuid.NAMESPACE_OID, f'{suite_id}.{index}')}"


def _name(definition: Json) -> str:
    return str(definition.get("name") or definition["type"])


def _as_criterion(definition: Json) -> Json:
    """Return the definition with the fields that OpenAI always sends back for its kind."""
    criterion = {**definition, "name": _name(definition), "grdr_id": None, "inactive_at": None}
    if definition["type"] in ("label_model", "score_model"):
        criterion = {"model": "", "sampling_params": None, **criterion}
        criterion["input"] = typed_messages(definition["input"])
    if definition["type"] == "text_similarity":
        criterion["pass_threshold"] = parse_spec(definition).pass_mark
    return criterion
