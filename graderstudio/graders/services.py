"""Saving graders. Every save is a version."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text
from graderstudio.engine.credentials import without_credentials
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Grader, Version


class EditConflictError(RefusedError):
    """Someone else saved a version after the one that this draft started from."""

    def __init__(self, theirs: Version) -> None:
        super().__init__(
            f"{theirs.author or 'Someone'} saved v{theirs.number} while you were editing."
        )
        self.theirs = theirs


@transaction.atomic
def create_grader(
    *, definition: dict[str, Any], author: User | None, note: str = "", **details: Any
) -> Version:
    """Make a grader, and return its first version. `details` are fields of the `Grader`."""
    grader = Grader.objects.create(owner=author, **details)
    return save_version(grader=grader, definition=definition, author=author, note=note)


@transaction.atomic
def save_version(
    *,
    grader: Grader,
    definition: dict[str, Any],
    author: User | None,
    note: str = "",
    based_on: int | None = None,
) -> Version:
    """Save the definition as the grader's next version. If it is unchanged, return the latest.

    Raises `DefinitionError` if it is invalid, and `EditConflictError` if it was `based_on` a
    version that is not the latest.
    """
    spec = parse_spec(definition)
    definition = without_credentials(definition)
    grader = Grader.objects.select_for_update().get(pk=grader.pk)
    latest = grader.versions.first()
    if latest and latest.definition == definition:
        return latest
    if latest and based_on not in (None, latest.number):
        raise EditConflictError(latest)
    grader.latest_number += 1
    grader.name = storable_text(spec.name or "").strip() or grader.name or spec.type
    grader.kind = spec.type
    if author is not None:
        grader.follows_file = False
    grader.save()
    return grader.versions.create(
        number=grader.latest_number, definition=definition, author=author, note=note
    )


def adopt_definition(*, definition: dict[str, Any]) -> Version:
    """The version for a definition that a program sent.

    An equal version is reused, and a changed file continues its own history if it has a name to
    be known by. A grader that a person has edited is never changed from outside.
    """
    name = definition.get("name") or definition["type"]
    namesakes = Grader.objects.filter(name=name.strip(), is_archived=False)
    if equal := Version.objects.filter(grader__in=namesakes, definition=definition).first():
        return equal
    grader = namesakes.filter(follows_file=True).first() if definition.get("name") else None
    if grader:
        return save_version(grader=grader, definition=definition, author=None)
    return create_grader(definition=definition, author=None, follows_file=True)


def restore_version(*, version: Version, author: User) -> Version:
    """Save an old version's definition as a new version. History is never rewritten."""
    note = f"Restored v{version.number}"
    return save_version(
        grader=version.grader, definition=version.definition, author=author, note=note
    )


@transaction.atomic
def set_approval(*, version: Version, by: User, is_approved: bool) -> None:
    """Approve the version, or withdraw its approval. A grader has at most one approved version."""
    grader = Grader.objects.filter(pk=version.grader_id)
    if is_approved:
        grader.update(approved_number=version.number)
        Version.objects.filter(pk=version.pk).update(approved_by=by, approved_at=timezone.now())
    else:
        grader.filter(approved_number=version.number).update(approved_number=None)


def duplicate_grader(*, grader: Grader, author: User) -> Grader:
    # The name and the note are cut to fit their columns.
    name = f"{grader.name[:190]} (copy)"
    note = f"Copied from {grader.latest}"[:500]
    version = create_grader(
        definition=grader.latest.definition | {"name": name},
        author=author,
        note=note,
        description=grader.description,
        tags=grader.tags,
        dataset=grader.dataset,
    )
    for chosen in grader.chosen_questions.reverse():
        version.grader.chosen_questions.create(part=chosen.part, question_id=chosen.question_id)
    return version.grader
