"""Re-encrypts provider keys, which a backup holds under a key of its own that it carries.

So they work wherever the backup is restored, and the secret that signs sessions stays at home.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from cryptography.fernet import Fernet, InvalidToken

from graderstudio.cli.backups.archive import Row
from graderstudio.connections.encryption import decrypt, encrypt

ENCRYPTED_PREFIX = "encrypted_"
"""How the name of every column that `encrypt` fills must begin."""


def new_key() -> str:
    return Fernet.generate_key().decode()


def for_the_file(key: str, token: str) -> str:
    """Re-encrypt a stored provider key under the backup's `key`.

    One that was saved under another secret can't be read, and is left as it is.
    """
    text = decrypt(token)
    if text is None:
        return token
    return Fernet(key).encrypt(text.encode()).decode()


def for_this_installation(key: str, token: str) -> str:
    """Undo `for_the_file`, under this installation's secret. An unreadable key is left as it is."""
    try:
        return encrypt(Fernet(key).decrypt(token).decode())
    except InvalidToken:
        return token


def rekeyed(
    rows: Iterable[Row], columns: Sequence[str], rekey: Callable[[str], str]
) -> Iterator[Row]:
    """Yield the rows, with `rekey` applied to every encrypted cell that isn't blank."""
    indexes = [index for index, name in enumerate(columns) if name.startswith(ENCRYPTED_PREFIX)]
    for row in rows:
        for index in indexes:
            if row[index]:
                row[index] = rekey(row[index])
        yield row
