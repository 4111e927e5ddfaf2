"""Reads the data folder, the secret and the other settings that an admin controls."""

import os
import re
import secrets
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import dj_database_url
import platformdirs

from graderstudio.config.addresses import read_url
from graderstudio.config.refusal import malformed, refusal

Number = TypeVar("Number", int, float)

_DATABASE_EXAMPLE = "postgresql://user:password@host:5432/name"

# WAL lets pages read while a worker writes. Immediate transactions wait for the write lock at
# the start, where a deferred one would fail halfway with "database is locked".
SQLITE_OPTIONS = {
    "transaction_mode": "IMMEDIATE",
    "timeout": 30,
    "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL",
}


def data_folder() -> Path:
    """Return the data folder, which is made if it doesn't exist."""
    chosen = os.environ.get("GRADERSTUDIO_HOME")
    folder = Path(chosen).expanduser() if chosen else platformdirs.user_data_path("graderstudio")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        message = (
            f"The data folder {folder} can't be made ({error.strerror}). Set GRADERSTUDIO_HOME."
        )
        raise refusal(message) from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise refusal(f"This user can't write to the data folder {folder}.")
    return folder.resolve()


def secret_key(home: Path) -> str:
    """The admin's own secret, or one made on first use and kept in the data folder."""
    if chosen := os.environ.get("GRADERSTUDIO_SECRET_KEY"):
        return chosen
    path = home / "secret.key"
    try:
        if not path.exists():
            _create_once(path, secrets.token_urlsafe(48))
        secret = path.read_text(errors="replace").strip()
    except OSError as error:
        raise refusal(f"{path} can't be used ({error.strerror}).") from None
    if not secret:
        raise refusal(f"{path} is empty. Delete it, and a new secret will be made.")
    return secret


def _create_once(path: Path, text: str) -> None:
    """Write a private file, unless another process does so first.

    A finished file is linked into place, so that processes starting together agree on one.
    """
    draft = path.with_suffix(f".{secrets.token_hex(4)}")
    draft.touch(mode=0o600)
    draft.write_text(text)
    try:
        path.hardlink_to(draft)
    except FileExistsError:
        pass
    finally:
        draft.unlink()


def database(home: Path) -> dict[str, Any]:
    """Django's settings for the database: DATABASE_URL, or else SQLite in the data folder."""
    config: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": home / "db.sqlite3"}
    if read_url("DATABASE_URL", _DATABASE_EXAMPLE):
        config = _parse_database_url(os.environ["DATABASE_URL"].strip())
    if config["ENGINE"].endswith("sqlite3"):
        config["OPTIONS"] = SQLITE_OPTIONS
    return config | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}


def _parse_database_url(url: str) -> dict[str, Any]:
    try:
        config = dict(dj_database_url.parse(url))
    except ValueError:
        raise malformed("DATABASE_URL", _DATABASE_EXAMPLE) from None
    is_supported = str(config["ENGINE"]).endswith((".postgresql", ".sqlite3"))
    if not is_supported or not config["NAME"]:
        raise malformed("DATABASE_URL", _DATABASE_EXAMPLE)
    return config


def broker(home: Path) -> tuple[str, str | None, dict[str, Any]]:
    """The broker's address, its transport if the address names none, and its options.

    Without CELERY_BROKER_URL, messages are files in the data folder.
    """
    name = "CELERY_BROKER_URL"
    example = "redis://:password@host:6379/0"
    if url := read_url(name, example):
        is_database_number = re.fullmatch(r"/?[0-9]*", url.path)
        if url.scheme not in ("redis", "rediss") or not url.hostname or not is_database_number:
            raise malformed(name, example)
        return url.geturl(), None, {}
    messages = home / "queue" / "messages"
    messages.mkdir(parents=True, exist_ok=True)
    options = {
        "data_folder_in": str(messages),
        "data_folder_out": str(messages),
        "polling_interval": 0.05,
    }
    return "localhost", "graderstudio.config.folder_broker:Transport", options


def time_zone() -> str:
    name = os.environ.get("GRADERSTUDIO_TIME_ZONE")
    try:
        return ZoneInfo(name).key if name else "UTC"
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise malformed("GRADERSTUDIO_TIME_ZONE", "Europe/Paris or America/New_York.") from None


def number(name: str, default: Number, *, low: Number, high: Number) -> Number:
    """Read a number within bounds from an environment variable. It has the default's type."""
    with suppress(ValueError):
        value = type(default)(os.environ.get(name) or default)
        if low <= value <= high:
            return value
    kind = "a whole number" if isinstance(default, int) else "a number"
    raise refusal(f"{name} must be {kind} from {low:g} to {high:g}.")


def switch(name: str) -> bool:
    """Read an environment variable that is 1 for on or 0 for off. Unset is off."""
    value = os.environ.get(name) or "0"
    if value not in ("0", "1"):
        raise refusal(f"{name} must be 1 for on or 0 for off.")
    return value == "1"


def comma_list(name: str) -> list[str]:
    return [part.strip() for part in os.environ.get(name, "").split(",") if part.strip()]


def package_folder(name: str) -> Path:
    """Where a package is installed, found without the cost of importing it."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"The package {name} is not installed.")
    return Path(spec.origin).parent
