"""Provider keys at rest. The encryption key is derived from the installation's secret."""

import base64
from typing import TYPE_CHECKING

from django.utils.crypto import salted_hmac

if TYPE_CHECKING:
    from cryptography.fernet import Fernet


def encrypt(text: str) -> str:
    return _cipher().encrypt(text.encode()).decode() if text else ""


def decrypt(token: str) -> str | None:
    """Return the text that was encrypted, or None if that was done under another secret."""
    from cryptography.fernet import InvalidToken

    try:
        return _cipher().decrypt(token).decode()
    except InvalidToken:
        return None


def _cipher() -> "Fernet":
    from cryptography.fernet import Fernet

    key = salted_hmac("graderstudio.provider-keys", "", algorithm="sha256").digest()
    return Fernet(base64.urlsafe_b64encode(key))
