"""Changing a password, and the one-time links that replace a forgotten one."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from graderstudio.accounts.models import ResetLink, User
from graderstudio.accounts.secrets import digest_of, new_secret
from graderstudio.common.errors import RefusedError

LINK_LIFETIME = timedelta(days=1)


def set_password(*, user: User, password: str) -> None:
    """Save a new password, which ends the user's sessions and voids their reset links."""
    user.set_password(password)
    user.save(update_fields=["password"])


def create_reset_link(*, user: User, made_by: User | None = None) -> str:
    """Make a link, and return its secret. Earlier ones stay good, or a stranger could void them."""
    if not user.is_active:
        raise RefusedError(f"{user} has been deactivated. Reactivate them first.")
    ResetLink.objects.filter(expires_at__lte=timezone.now()).delete()
    secret = new_secret()
    ResetLink.objects.create(
        digest=digest_of(secret),
        user=user,
        password_digest=digest_of(user.password),
        made_by=made_by,
        expires_at=timezone.now() + LINK_LIFETIME,
    )
    return secret


def find_reset_link(secret: str) -> ResetLink | None:
    """Return the link with this secret, if it still works.

    It stops working when it expires, its user is deactivated or changes their password, or its
    maker stops being an active admin.
    """
    vouched_for = Q(made_by=None) | Q(made_by__in=User.objects.active_admins())
    usable = ResetLink.objects.filter(
        vouched_for, user__is_active=True, expires_at__gt=timezone.now()
    )
    link = usable.filter(digest=digest_of(secret)).first()
    if link is None or link.password_digest != digest_of(link.user.password):
        return None
    return link


@transaction.atomic
def reset_password(*, link: ResetLink, password: str) -> User:
    """Use up the link, set the password, and return its user."""
    deleted, _ = ResetLink.objects.filter(pk=link.pk).delete()
    if not deleted:
        raise RefusedError("This link has been used already.")
    set_password(user=link.user, password=password)
    return link.user
