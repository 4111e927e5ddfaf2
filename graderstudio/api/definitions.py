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
_MAX_VERSION_DIGITS = 9


class SavedGrader(BaseModel, extra="forbid"):
    """Stands for a version of one of the team's graders."""

    type: Literal["saved"]
    id: int | None = Field(None, ge=0, lt=2**63)
    name: str | None = None
    version: int | Literal["latest", "approved"] | None = None

    @field_validator("version", mode="before")
    @classmethod
    def _is_a_version(cls, version: Any) -> Any:
        is_number = str(version).isdecimal() and len(str(version)) <= _MAX_VERSION_DIGITS
        if not (is_number or version in (None, "latest", "approved")):
            raise ValueError("Use a version's number, “latest” or “approved”.")
        return version


def saved_version(grader: Json, place: Path) -> Version | None:
    """Return the saved version that `grader` refers to, or None if it is a definition.

    `place` is where it stands in the request, for error messages.
    """
    if grader.get("type") != "saved":
        return None
    try:
        reference = SavedGrader.model_validate(grader)
    except ValidationError as error:
        raise ApiError.of(list(explain(error)), place) from None
    return _find_version(_find_grader(reference), reference.version)


def checked_spec(definition: Json, place: Path) -> Spec:
    """Parse the definition, or raise a 400 that places its mistakes under `place`."""
    try:
        return parse_spec(definition)
    except DefinitionError as error:
        raise ApiError.of(error.problems, place) from None


def version_for(criterion: Json, place: Path) -> Version:
    """Return the version for a testing criterion. A definition is saved, unless it was before."""
    if version := saved_version(criterion, place):
        return version
    # One order (type, name, then the rest), so that equal definitions are stored as equal text.
    keys = sorted(criterion, key=lambda key: (key != "type", key != "name", key))
    definition = {
        key: criterion[key]
        for key in keys
        if criterion[key] is not None and key not in _ADDED_IN_RESPONSES
    }
    checked_spec(definition, place)
    return adopt_definition(definition=without_credentials(definition))


def _find_grader(reference: SavedGrader) -> Grader:
    graders = Grader.objects.filter(is_archived=False)
    if reference.id is not None:
        found = list(graders.filter(pk=reference.id))
        looked_for = f"the id {reference.id}"
    elif reference.name is not None:
        found = list(graders.filter(name=reference.name))
        looked_for = f"the name {quote(reference.name)}"
    else:
        raise ApiError("A saved grader needs its “id” or its “name”.")
    if not found:
        raise ApiError(f"No grader has {looked_for}, or it has been archived.", status=404)
    if len(found) > 1:
        ids = listing((str(grader.pk) for grader in found), "or")
        raise ApiError(f"Several graders are called {quote(found[0].name)}. Give its id: {ids}.")
    return found[0]


def _find_version(grader: Grader, wanted: int | str | None) -> Version:
    """Return the version asked for: by default the approved one, or else the latest."""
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
