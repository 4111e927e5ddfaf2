"""Changing what a person may do. The team always keeps one active admin."""

from django.db import transaction
from django.db.models import F

from graderstudio.accounts.models import Invitation, ResetLink, Role, User
from graderstudio.common.errors import RefusedError


@transaction.atomic
def change_role(*, person: User, role: str) -> None:
    if role != Role.ADMIN:
        _prepare_to_remove_admin(person)
    User.objects.filter(pk=person.pk).update(role=role)


@transaction.atomic
def deactivate(*, person: User) -> None:
    """Lock a person out. Their work stays. Their sessions, tokens and links are gone for good."""
    _prepare_to_remove_admin(person)
    User.objects.filter(pk=person.pk).update(
        is_active=False, times_deactivated=F("times_deactivated") + 1
    )
    person.tokens.all().delete()
    ResetLink.objects.filter(user=person).delete()


def reactivate(*, person: User) -> None:
    User.objects.filter(pk=person.pk).update(is_active=True)


def _prepare_to_remove_admin(person: User) -> None:
    """Refuse if the person is the only admin. Otherwise delete any links that they made as one."""
    # The lock makes two admins who remove each other take turns, so the second is refused.
    admins = User.objects.active_admins().select_for_update().order_by("pk")
    if list(admins) == [person]:
        raise RefusedError(f"{person} is the only admin. Make someone else an admin first.")
    # Links that they made as an admin would be a way back in.
    Invitation.objects.filter(invited_by=person).delete()
    ResetLink.objects.filter(made_by=person).delete()
