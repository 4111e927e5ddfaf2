"""`graderstudio migrate`: Django's own command, with the lock and the copy that upgrades get."""

from typing import Any

from django.core.management.commands import migrate

from graderstudio.cli.base import StudioCommand
from graderstudio.cli.upgrades import keep_a_copy, migrating


class Migrate(StudioCommand, migrate.Command):
    def prepare(self) -> None:
        """Skip the automatic migration. Here the options say what is to be migrated."""

    def handle(self, *args: Any, **options: Any) -> None:
        is_read_only = options["plan"] or options["check_unapplied"]
        with migrating() as state:
            # With an app's name, it may go backwards and drop tables.
            may_change = state.is_behind or options["app_label"]
            if may_change and not is_read_only:
                keep_a_copy(state)
            super().handle(*args, **options)
