"""OpenAI's graders and eval objects, without what its server added to them."""

from collections.abc import Iterator
from typing import Any

from graderstudio.common.wording import listing, quote
from graderstudio.formats.graders.bundles import Bundle, Contents, Placed
from graderstudio.formats.graders.definitions import KeyPath, find_definitions

_KINDS = ("string_check", "text_similarity", "score_model", "label_model", "python", "multi")
_SERVER_KEYS = ("id", "grdr_id", "inactive_at")


def read_evals(value: Any) -> Contents | None:
    """Read one eval, a list of them, or the response that lists them. None for anything else."""
    evals = _evals_in(value)
    if not evals:
        return None
    left_out = [note for _, each in evals for note in _left_out(each)]
    if isinstance(value, dict) and value.get("has_more"):
        left_out.append("More evals follow this page of the list. Import the next page too.")
    name = "an OpenAI eval" if len(evals) == 1 else "a list of OpenAI evals"
    return Contents(name, [_bundle(*each) for each in evals], left_out)


def as_written(definition: dict[str, Any]) -> dict[str, Any]:
    """A grader as its author sent it: the server adds ids, and a null for each unset key."""
    if definition.get("type") not in _KINDS:
        return definition
    return {
        key: _parts_as_written(value) if key == "graders" else _without_nulls(value)
        for key, value in definition.items()
        if key not in _SERVER_KEYS and value is not None
    }


def _parts_as_written(parts: Any) -> Any:
    """Apply `as_written` to each part of a multi.

    The parts may be of our own kinds, in which a null can mean something.
    """

    def written(part: Any) -> Any:
        return as_written(part) if isinstance(part, dict) else part

    if isinstance(parts, dict):
        return {name: written(part) for name, part in parts.items()}
    return [written(part) for part in parts] if isinstance(parts, list) else parts


def _without_nulls(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_nulls(member) for member in value]
    if not isinstance(value, dict):
        return value
    return {key: _without_nulls(member) for key, member in value.items() if member is not None}


def _evals_in(value: Any) -> list[Placed]:
    if _is_eval(value):
        return [((), value)]
    is_response = isinstance(value, dict)
    members = value.get("data") if is_response else value
    path = ("data",) if is_response else ()
    if isinstance(members, list) and all(map(_is_eval, members)):
        return [((*path, index), each) for index, each in enumerate(members)]
    return []


def _is_eval(value: Any) -> bool:
    if not isinstance(value, dict) or "testing_criteria" not in value:
        return False
    return any(value.get(key) for key in ("name", "id", "data_source_config"))


def _bundle(path: KeyPath, value: dict[str, Any]) -> Bundle:
    found = find_definitions(value["testing_criteria"]) if value["testing_criteria"] else []
    definitions = [((*path, "testing_criteria", *at), as_written(each)) for at, each in found]
    header = {"name": _name(value)}
    description = _metadata(value).get("description")
    if isinstance(description, str):
        header["description"] = description
    return Bundle(definitions, header)


def _name(value: dict[str, Any]) -> str:
    return str(value.get("name") or value.get("id") or "Imported eval")


def _metadata(value: dict[str, Any]) -> dict[str, Any]:
    return value["metadata"] if isinstance(value.get("metadata"), dict) else {}


def _left_out(value: dict[str, Any]) -> Iterator[str]:
    name = quote(_name(value))
    source = value.get("data_source_config")
    if not value["testing_criteria"]:
        yield f"{name} has no graders, so it makes no suite."
    if keys := [quote(key) for key in _metadata(value) if key != "description"]:
        yield f"{name}: its metadata, {listing(keys)}."
    if isinstance(source, dict) and source.get("type") in ("logs", "stored_completions"):
        yield f"{name} graded logs that OpenAI kept. Add those rows as a dataset."
    elif source:
        yield f"{name}: its schema for rows. Columns are checked when you start a run instead."
