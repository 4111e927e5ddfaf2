"""Accounts are made only through one-time links."""

from datetime import timedelta

from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from graderstudio.accounts.models import Invitation, Role, User
from graderstudio.accounts.secrets import digest_of, new_secret
from graderstudio.common.errors import RefusedError

LIFETIME = timedelta(days=7)
ADDRESS_TAKEN = "This e-mail already has an account. Sign in instead."


@transaction.atomic
def invite(*, role: str, email: str = "", invited_by: User | None = None) -> str:
    """Make an invitation, and return its link's secret, which can't be read again later."""
    if email:  # An earlier invitation may give a role that is no longer meant.
        Invitation.objects.filter(email=email.lower()).delete()
    secret = new_secret()
    Invitation.objects.create(
        digest=digest_of(secret),
        role=role,
        email=email.lower(),
        invited_by=invited_by,
        expires_at=timezone.now() + LIFETIME,
    )
    return secret


def invite_first_admin() -> str | None:
    """Return the secret of a new link that makes the first admin, or None if there is one."""
    return None if has_admin() else invite(role=Role.ADMIN)


def has_admin() -> bool:
    return User.objects.active_admins().exists()


def open_invitations() -> QuerySet[Invitation]:
    """The invitations that still work: unexpired, and from an active admin or from nobody."""
    vouched_for = Q(invited_by=None) | Q(invited_by__in=User.objects.active_admins())
    return Invitation.objects.filter(vouched_for, expires_at__gt=timezone.now())


def find_invitation(secret: str) -> Invitation | None:
    return open_invitations().filter(digest=digest_of(secret)).first()


@transaction.atomic
def accept(*, invitation: Invitation, name: str, email: str, password: str) -> User:
    """Use up the invitation, and return the new account.

    An invitation sent to an address makes an account with that address, whatever is typed.
    """
    deleted, _ = Invitation.objects.filter(pk=invitation.pk).delete()
    if not deleted:
        raise RefusedError("This link has been used already.")
    user = User(name=name, email=invitation.email or email.lower(), role=invitation.role)
    user.set_password(password)
    try:
        user.save()
    except IntegrityError:
        raise RefusedError(ADDRESS_TAKEN) from None
    # Each start without an admin printed a link. None may outlive the first admin.
    Invitation.objects.filter(Q(invited_by=None) | Q(email=user.email)).delete()
    return user
