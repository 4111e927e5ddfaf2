"""Adding, testing and changing connections."""

from django.db import transaction

from graderstudio.connections.models import CachedReply, Connection, LearnedBehaviour
from graderstudio.connections.selectors import endpoint_of
from graderstudio.engine.errors import BlockedError
from graderstudio.providers.probe import Probe, probe


def try_connection(connection: Connection) -> Probe:
    """Test the connection, without saving it.

    If it has no default model and the server offers just one, that becomes its default.
    """
    try:
        endpoint = endpoint_of(connection)
    except BlockedError as error:
        return Probe(ok=False, message=str(error), models=[], base_url=connection.base_url)
    found = probe(endpoint, connection.default_model)
    if not connection.default_model and len(found.models) == 1:
        connection.default_model = found.models[0]
        return probe(endpoint, connection.default_model)
    return found


def save_connection(*, connection: Connection) -> Probe:
    """Test the connection, save it whether or not it answers, and return what the test found."""
    found = try_connection(connection)
    if found.ok:
        connection.base_url = found.base_url
    connection.known_models = found.models or connection.known_models
    with transaction.atomic():
        others = Connection.objects.exclude(pk=connection.pk)
        if not others.filter(is_default=True).exists():
            connection.is_default = True
        if connection.is_default:
            others.update(is_default=False)
        connection.save()
        # Saving is also how an admin tells us that the server behind it has changed.
        LearnedBehaviour.objects.filter(base_url=connection.base_url).delete()
    return found


def empty_cache() -> int:
    """Delete the cached replies, and return how many there were. Results keep their own copies."""
    deleted, _ = CachedReply.objects.all().delete()
    return deleted
