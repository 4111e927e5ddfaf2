"""API tokens. A token acts as its user, with whatever role they have at the time."""

from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from graderstudio.accounts.models import Role, Token, User
from graderstudio.accounts.secrets import digest_of, new_secret
from graderstudio.common.errors import RefusedError

PREFIX = "gs_"
LONGEST_NAME = 100
# Noting every use would turn each read by a busy program into a write.
USE_NOTED_EVERY = timedelta(minutes=1)


def create_token(*, user: User, name: str) -> str:
    """Make a token, and return its secret, which can't be read again later."""
    if not user.is_active:
        raise RefusedError(f"{user} has been deactivated, and so can't have a token.")
    if not 0 < len(name) <= LONGEST_NAME:
        raise RefusedError(f"Give the token a name of up to {LONGEST_NAME} characters.")
    secret = new_secret(PREFIX)
    Token.objects.create(user=user, name=name, digest=digest_of(secret), ending=secret[-4:])
    return secret


def user_for_token(secret: str) -> User | None:
    """Return the token's user. None if it is unknown or revoked, or its user is deactivated."""
    usable = Token.objects.filter(user__is_active=True).select_related("user")
    token = usable.filter(digest=digest_of(secret)).first()
    if token is None:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at >= USE_NOTED_EVERY:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.user


def program_account() -> User:
    """The owner of tokens that are nobody's own. With no e-mail or password, it can't sign in."""
    details = {"name": "Programs", "role": Role.EDITOR, "password": make_password(None)}
    account, _ = User.objects.get_or_create(email="", is_program=True, defaults=details)
    return account
