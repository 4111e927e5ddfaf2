"""The graders in a request: definitions, or the names of saved ones."""

from typing import Any, Literal

from pydantic import BaseModel, Field, ValidationError, field_validator

from graderstudio.api.errors import ApiError
from graderstudio.api.shapes import Json
from graderstudio.common.wording import listing, quote
from graderstudio.engine.credentials import without_credentials
from graderstudio.engine.problems import DefinitionError, explain
from graderstudio.engine.spec import Path, Spec
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Grader, Version
from graderstudio.graders.services import adopt_definition

_ADDED_IN_RESPONSES = ("id", "grdr_id", "inactive_at")


class SavedGrader(BaseModel, extra="forbid"):
    """Stands for a version of one of the team's graders."""

    type: Literal["saved"]
    id: int | None = Field(None, ge=0, lt=2**63)
    name: str | None = None
    version: int | Literal["latest", "approved"] | None = None

    @field_validator("version", mode="before")
    @classmethod
    def _is_a_version(cls, version: Any) -> Any:
        is_number = str(version).isdecimal() and len(str(version)) < 10
        if not (is_number or version in (None, "latest", "approved")):
            raise ValueError("Use a version's number, “latest” or “approved”.")
        return version


def saved_version(grader: Json, place: Path) -> Version | None:
    """None if this is a definition, and not the name of a saved one."""
    if grader.get("type") != "saved":
        return None
    try:
        named = SavedGrader.model_validate(grader)
    except ValidationError as error:
        raise ApiError.of(list(explain(error)), place) from None
    return _version_of(_grader_called(named), named.version)


def checked_spec(definition: Json, place: Path) -> Spec:
    try:
        return parse_spec(definition)
    except DefinitionError as error:
        raise ApiError.of(error.problems, place) from None


def version_for(criterion: Json, place: Path) -> Version:
    """Saves the criterion as a grader, unless an equal one has been saved before."""
    if version := saved_version(criterion, place):
        return version
    keys = sorted(criterion, key=lambda key: (key != "type", key != "name", key))
    definition = {
        key: criterion[key]
        for key in keys
        if criterion[key] is not None and key not in _ADDED_IN_RESPONSES
    }
    checked_spec(definition, place)
    return adopt_definition(definition=without_credentials(definition))


def _grader_called(named: SavedGrader) -> Grader:
    if named.id is None and named.name is None:
        raise ApiError("A saved grader needs its “id” or its “name”.")
    graders = Grader.objects.filter(is_archived=False)
    found = list(
        graders.filter(name=named.name) if named.id is None else graders.filter(pk=named.id)
    )
    if len(found) > 1:
        ids = listing((str(each.pk) for each in found), "or")
        raise ApiError(f"Several graders are called {quote(found[0].name)}. Give its id: {ids}.")
    if not found:
        called = f"the name {quote(named.name or '')}" if named.id is None else f"the id {named.id}"
        raise ApiError(f"No grader has {called}, or it has been archived.", status=404)
    return found[0]


def _version_of(grader: Grader, wanted: int | str | None) -> Version:
    numbers: dict[int | str | None, int | None] = {
        None: grader.approved_number or grader.latest_number,
        "latest": grader.latest_number,
        "approved": grader.approved_number,
    }
    number = wanted if isinstance(wanted, int) else numbers[wanted]
    if number is None:
        raise ApiError(
            f"No version of {quote(grader.name)} is approved. Approve one in its history."
        )
    if version := grader.versions.filter(number=number).first():
        return version
    message = f"{quote(grader.name)} has no version {number}. Its latest is {grader.latest_number}."
    raise ApiError(message, status=404)
