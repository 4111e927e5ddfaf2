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


def find_suite(name_or_number: str) -> Suite:
    suites = Suite.objects.filter(is_archived=False)
    found = list(suites.filter(name__iexact=name_or_number))
    if not found and name_or_number.isdecimal():
        found = list(suites.filter(pk=name_or_number))
    if len(found) != 1:
        choices = listing(
            f"{quote(each.name)} (number {each.pk})" for each in (found or suites[:10])
        )
        problem = "Several suites are" if found else "No suite is"
        raise RefusedError(f"{problem} called {quote(name_or_number)}. Saved: {choices or 'none'}.")
    return found[0]


def suite_choices(suite: Suite) -> list[Choice]:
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
    """Unless pinned, a member follows its grader to each new version."""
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
    """Weights are all or none."""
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
    """With the weight that its own definition states."""
    weight = parse_spec(version.definition).weight
    return Choice.of(version, weight=1 if weight is None else weight)
