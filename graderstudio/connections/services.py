"""Adding, testing and changing connections."""

from django.db import transaction

from graderstudio.connections.models import CachedReply, Connection, LearnedBehaviour
from graderstudio.connections.selectors import endpoint_of
from graderstudio.engine.errors import BlockedError
from graderstudio.providers.probe import Probe, probe


def try_connection(connection: Connection) -> Probe:
    """Where a server offers just one model, that becomes the connection's default."""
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
    """Save it whether or not it answers just now, and say what the test found."""
    found = try_connection(connection)
    if found.ok:
        connection.base_url = found.base_url
    connection.known_models = found.models or connection.known_models
    with transaction.atomic():
        others = Connection.objects.exclude(pk=connection.pk)
        connection.is_default |= not others.filter(is_default=True).exists()
        if connection.is_default:
            others.update(is_default=False)
        connection.save()
        # Saving is also how an admin tells us that the server behind it has changed.
        LearnedBehaviour.objects.filter(base_url=connection.base_url).delete()
    return found


def empty_cache() -> int:
    """Return how many replies were forgotten. Results keep their own copies."""
    return CachedReply.objects.all().delete()[0]
