"""`graderstudio migrate`: Django's own command, with the care that every upgrade gets."""

from typing import Any

from django.core.management.commands import migrate

from graderstudio.cli.base import StudioCommand
from graderstudio.cli.upgrades import keep_a_copy, migrating


class Migrate(StudioCommand, migrate.Command):
    def prepare(self) -> None:
        """Here the options say what is to be migrated."""

    def handle(self, *args: Any, **options: Any) -> None:
        only_looks = options["plan"] or options["check_unapplied"]
        with migrating() as state:
            # With an app's name, it may go backwards and drop tables.
            if (state.is_behind or options["app_label"]) and not only_looks:
                keep_a_copy(state)
            super().handle(*args, **options)
