"""Limits on tries, kept in the database so that they hold across processes.

Addresses with no account are counted like any other, so a refusal says nothing about who has one.
"""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from graderstudio.accounts.models import Attempt
from graderstudio.common.errors import RefusedError

KNOWN_BROWSER = "known browser"
"""The origin of a browser that has signed in to the account before.

It has an allowance of its own, which strangers can't use up.
"""


def account_key(email: str) -> str:
    """Return the keyed digest that stands for an e-mail address in the table of attempts."""
    return salted_hmac(__name__, email.lower(), algorithm="sha256").hexdigest()


@dataclass(frozen=True)
class Throttle:
    """How many tries are allowed within `minutes`. An origin is where a try comes from."""

    purpose: str
    minutes: int
    per_pair: int
    """For one account from one origin. Far below `per_account`, so one stranger can't reach it."""
    per_account: int
    per_origin: int

    def admit(self, *, email: str, origin: str) -> None:
        """Count a try, or refuse it. A refused try isn't counted, so it adds nothing to the wait.

        Writing before counting keeps tries that arrive together from all slipping under the limit.
        """
        now = timezone.now()
        Attempt.objects.filter(expires_at__lte=now).delete()
        attempt = Attempt.objects.create(
            purpose=self.purpose,
            account=account_key(email),
            origin=origin,
            expires_at=now + timedelta(minutes=self.minutes),
        )
        if self._is_one_too_many(attempt):
            attempt.delete()
            raise RefusedError(f"Too many tries. Wait {self.minutes} minutes, then try again.")

    def forgive(self, *, email: str, origin: str) -> None:
        """Forget the tries at this account from this origin."""
        self._attempts(account=account_key(email), origin=origin).delete()

    def _is_one_too_many(self, attempt: Attempt) -> bool:
        if self._attempts(account=attempt.account, origin=attempt.origin).count() > self.per_pair:
            return True
        if attempt.origin == KNOWN_BROWSER:
            return False
        return (
            self._attempts(account=attempt.account).count() > self.per_account
            or self._attempts(origin=attempt.origin).count() > self.per_origin
        )

    def _attempts(self, **filters: str) -> QuerySet[Attempt]:
        return Attempt.objects.filter(purpose=self.purpose, **filters)


PASSWORDS = Throttle("password", minutes=5, per_pair=5, per_account=30, per_origin=30)
RESET_REQUESTS = Throttle("reset", minutes=15, per_pair=3, per_account=9, per_origin=15)
