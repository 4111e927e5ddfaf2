"""Random secrets, of which only a digest is stored."""

import hashlib
from secrets import token_urlsafe


def new_secret(prefix: str = "") -> str:
    return prefix + token_urlsafe(32)


def digest_of(secret: str) -> str:
    """Return the secret's SHA-256. A fast hash is enough: 256 random bits can't be guessed."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
