"""Which tables hold an installation's data."""

from django.apps import apps
from django.apps.registry import Apps
from django.db import connection
from django.db.models import Model

TRANSIENT = {
    "connections_callshare",  # Says who is calling a model just now.
    "django_session",  # Signed under one installation's secret.
    "runs_heartbeat",  # Says which workers are alive just now.
}


def stored_models(registry: Apps = apps) -> list[type[Model]]:
    """One model for each table, the tables behind many-to-many fields included."""
    models = registry.get_models(include_auto_created=True)
    return [model for model in models if model._meta.managed and not model._meta.proxy]


def kept_models() -> list[type[Model]]:
    """The models whose rows go into a backup."""
    return [model for model in stored_models() if model._meta.db_table not in TRANSIENT]


def quoted_tables() -> str:
    """Every table's name, as a list for SQL."""
    return ", ".join(connection.ops.quote_name(model._meta.db_table) for model in stored_models())


def holds_data() -> bool:
    """Whether any of our own tables has a row, transient ones aside.

    It goes by the tables' names, since the database may be older than the models.
    """
    ours = [app for app in apps.get_app_configs() if app.name.startswith("graderstudio.")]
    prefixes = tuple(f"{app.label}_" for app in ours)
    tables = set(connection.introspection.table_names()) - TRANSIENT
    return any(_has_rows(table) for table in tables if table.startswith(prefixes))


def _has_rows(table: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
        return cursor.fetchone() is not None
