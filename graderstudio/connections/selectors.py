"""Which connection serves a grader's model."""

import os
from collections.abc import Sequence

from graderstudio.common.wording import quote
from graderstudio.connections.encryption import decrypt, encrypt
from graderstudio.connections.models import Connection
from graderstudio.engine.errors import BlockedError
from graderstudio.engine.kinds.similarity.meaning import LOCAL
from graderstudio.providers.endpoint import Endpoint, normalise_base_url
from graderstudio.providers.presets import PRESETS


def available_connections() -> list[Connection]:
    """Return the connections, the default first.

    The environment supplies one only where an admin has added none.
    """
    return list(Connection.objects.all()) or _from_environment()


def _from_environment() -> list[Connection]:
    url = os.environ.get("OPENAI_BASE_URL", "")
    key = os.environ.get("OPENAI_API_KEY", "")
    if not (url or key):
        return []
    connection = Connection(
        name="OPENAI_BASE_URL" if url else "OPENAI_API_KEY",
        base_url=url or PRESETS["openai"].base_url,
        encrypted_key=encrypt(key.strip()),
        default_model=os.environ.get("GRADERSTUDIO_DEFAULT_MODEL", ""),
        embedding_model=PRESETS["openai"].embedding_model,
    )
    return [connection]


def route(connections: Sequence[Connection], name: str, model: str) -> tuple[Connection, str]:
    """The connection and model for a call: the one named, one that offers it, or the default."""
    if not connections:
        raise BlockedError("No model is connected yet. An admin can add one under Settings.")
    connection = _choose(connections, name, model)
    if not (model or connection.default_model):
        raise BlockedError(
            f"This grader names no model, and {quote(connection.name)} has no default one. "
            "Choose a model in the grader."
        )
    return connection, model or connection.default_model


def route_embedding(
    connections: Sequence[Connection], name: str, model: str
) -> tuple[Connection | None, str]:
    """The connection and model for embeddings. No connection means the small local model."""
    if model == LOCAL or not connections:
        return None, LOCAL
    if not (name or model):  # Prefer a connection that has an embedding model.
        connections = [each for each in connections if each.embedding_model] or connections
    connection = _choose(connections, name, model)
    model = model or connection.embedding_model
    if not model or model == LOCAL:
        return None, LOCAL
    return connection, model


def _choose(connections: Sequence[Connection], name: str, model: str) -> Connection:
    """Pick a connection by its name, by its address, or else by the model that it offers.

    An address in a definition only picks among the admin's connections. It is never called.
    """
    if "://" in name:
        on_that_host = [each for each in connections if same_host(each.base_url, name)]
        return _offering(on_that_host or connections, model)
    if name:
        return _named(connections, name)
    return _offering(connections, model)


def same_host(first_url: str, second_url: str) -> bool:
    """Whether two URLs agree up to their paths: in scheme, host and port."""
    first_origin = first_url.lower().split("/")[:3]
    second_origin = second_url.lower().split("/")[:3]
    return first_origin == second_origin


def _named(connections: Sequence[Connection], name: str) -> Connection:
    for connection in connections:
        if connection.name.casefold() == name.casefold():
            return connection
    raise BlockedError(
        f"There is no connection called {quote(name)}. Choose another in the grader."
    )


def _offering(connections: Sequence[Connection], model: str) -> Connection:
    """Return the first connection that offers the model, or else the first of all."""
    if model:
        for connection in connections:
            if model in models_of(connection) or model == connection.embedding_model:
                return connection
    return connections[0]


def models_of(connection: Connection) -> list[str]:
    """Return the connection's models, each once, with its default first."""
    names = dict.fromkeys([connection.default_model, *connection.known_models])
    return [name for name in names if name]


def endpoint_of(connection: Connection) -> Endpoint:
    """Return what a client needs to call the connection.

    Raises `BlockedError` if its key or its address can't be used.
    """
    key = decrypt(connection.encrypted_key) if connection.encrypted_key else ""
    if key is None:
        raise BlockedError(
            f"The key of {quote(connection.name)} was saved under another secret, "
            "so it can't be read. An admin can enter it again under Settings."
        )
    try:
        base_url = normalise_base_url(connection.base_url)
    except ValueError as error:
        raise BlockedError(f"{connection.name}: {error}") from None
    return Endpoint(
        base_url=base_url,
        api_key=key,
        name=connection.name,
        auth_header=PRESETS[connection.preset].auth_header,
        api_version=connection.api_version,
        timeout=connection.timeout_seconds,
    )
