"""A new database is made from the models, and must be what the migrations would have made."""

from django.db import connection

from tests.support.studio import Studio

CONSTRAINT_FACTS = ("columns", "primary_key", "unique", "foreign_key", "check", "index")
# Django's own migration gives this table a wider id than its model does. Nothing uses it.
LEFT_OUT = {"auth_group_permissions"}


def describe_database():
    """Return each table's columns and constraints, and the migrations that count as applied."""
    introspection = connection.introspection
    tables = {}
    with connection.cursor() as cursor:
        for table in set(introspection.table_names()) - LEFT_OUT:
            columns = introspection.get_table_description(cursor, table)
            constraints = introspection.get_constraints(cursor, table).values()
            tables[table] = [
                sorted(repr((each.name, each.type_code, each.null_ok)) for each in columns),
                sorted(repr([each[fact] for fact in CONSTRAINT_FACTS]) for each in constraints),
            ]
        cursor.execute("SELECT app, name FROM django_migrations ORDER BY app, name")
        return {"tables": tables, "applied": cursor.fetchall()}


def test_a_new_database_is_the_same_as_a_migrated_one(tmp_path):
    with Studio(tmp_path / "new") as new, Studio(tmp_path / "migrated") as migrated:
        assert "Applying runs.0001_initial" in migrated.command("migrate").stdout
        made, replayed = new.call(describe_database), migrated.call(describe_database)
    assert made["applied"] == replayed["applied"]
    assert made["tables"] == replayed["tables"]
