from argparse import ArgumentParser
from typing import Any

from graderstudio.accounts.models import User
from graderstudio.accounts.tokens import create_token, program_account
from graderstudio.cli.base import StudioCommand
from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text


class Command(StudioCommand):
    help = "Print a new API token. It can't be read again later."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--user",
            metavar="EMAIL",
            type=storable_text,
            help="the person it acts as; default: a built-in account with the editor role",
        )
        parser.add_argument(
            "--name",
            default="From the command line",
            type=storable_text,
            help="what the dashboard calls it",
        )

    def handle(self, *, user: str | None, name: str, **options: Any) -> None:
        owner = program_account() if user is None else _person(user)
        self.stdout.write(create_token(user=owner, name=name.strip()))


def _person(email: str) -> User:
    try:
        return User.objects.get_by_natural_key(email)
    except User.DoesNotExist:
        raise RefusedError(f"No account has the e-mail address {email!r}.") from None
