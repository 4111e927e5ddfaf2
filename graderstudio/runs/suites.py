"""Saved choices of graders, and the runs that are made from them."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import listing, quote
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Version
from graderstudio.runs.models import Suite
from graderstudio.runs.planning import Choice, Scoring

USUAL_PASS_RATE = 0.8
"""What a new suite requires, until someone changes it."""

_SUITES_SUGGESTED = 10


def find_suite(name_or_number: str) -> Suite:
    """Return the one unarchived suite with this name or, failing that, this number.

    Otherwise raises `RefusedError`, with suites to choose from.
    """
    suites = Suite.objects.filter(is_archived=False)
    found = list(suites.filter(name__iexact=name_or_number))
    if not found and name_or_number.isdecimal():
        found = list(suites.filter(pk=name_or_number))
    if len(found) == 1:
        return found[0]
    problem = "Several suites are" if found else "No suite is"
    suggested = found or suites[:_SUITES_SUGGESTED]
    names = listing(f"{quote(suite.name)} (number {suite.pk})" for suite in suggested)
    raise RefusedError(f"{problem} called {quote(name_or_number)}. Saved: {names or 'none'}.")


def suite_choices(suite: Suite) -> list[Choice]:
    """A choice for each member, at its pinned version or else its grader's latest."""
    return [
        Choice.of(
            member.version or member.grader.latest,
            mapping=member.mapping,
            weight=member.weight,
            required_pass_rate=member.required_pass_rate,
        )
        for member in suite.members.select_related("grader", "version__grader")
    ]


def suite_scoring(suite: Suite) -> Scoring:
    return Scoring(
        suite.aggregator, suite.pass_mark, suite.required_pass_rate, suite.uses_lower_bound
    )


@transaction.atomic
def save_suite(*, suite: Suite, choices: Sequence[Choice], pin: bool = False) -> Suite:
    """Save the suite, and replace its members with `choices`.

    Unless `pin` is set, a member follows its grader to each new version.
    """
    suite.save()
    suite.members.all().delete()
    for choice in choices:
        if choice.version is not None:
            suite.members.create(
                grader=choice.version.grader,
                version=choice.version if pin else None,
                mapping=dict(choice.mapping),
                weight=choice.weight,
                required_pass_rate=choice.required_pass_rate,
            )
    return suite


def is_weighted(definitions: Sequence[dict[str, Any]]) -> bool:
    """Whether the graders have weights. Raises `RefusedError` if only some do, or all are 0."""
    weights = [parse_spec(definition).weight for definition in definitions]
    if all(weight is None for weight in weights):
        return False
    if None in weights:
        raise RefusedError(
            "Some of these graders have a weight and some don't. Give all or none one."
        )
    if not any(weights):
        raise RefusedError("Every weight is 0. At least one grader must count.")
    return True


def choice_as_defined(version: Version) -> Choice:
    """A choice of this version, with the weight that its own definition states, or else 1."""
    weight = parse_spec(version.definition).weight
    return Choice.of(version, weight=1 if weight is None else weight)
