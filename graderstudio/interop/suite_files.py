"""A suite as a file: a list of graders, beside the settings of the whole."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

from django.db import transaction
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.models import Dataset
from graderstudio.engine.mappers import check_mapper
from graderstudio.engine.problems import explain
from graderstudio.engine.templating.rows import parse_mapping
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Version
from graderstudio.graders.services import create_grader
from graderstudio.runs.models import Suite
from graderstudio.runs.planning import Choice, distinct_names
from graderstudio.runs.suites import choice_as_defined, is_weighted, save_suite, suite_choices

Share = Annotated[float, Field(ge=0, le=1)] | None

_MAX_SUITE_NAME = 200


# The settings of the whole suite: all that a file holds beside its graders.


class Header(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, defer_build=True)

    name: str | None = None
    description: str | None = None
    aggregator: Literal["weighted_mean", "max", "min"] | None = None
    pass_threshold: Share = None
    required_pass_rate: Share = None
    threshold: Share = None
    """matchspec's: both of the two above, and the default of graders that have none."""
    use_lower_bound: bool = False
    mapper: str = ""
    mappings: dict[str, dict[str, str]] = {}
    """By grader name."""


def read_header(values: dict[str, Any]) -> Header:
    """Check a file's suite settings. Raises `RefusedError` with what is wrong."""
    try:
        header = Header.model_validate(values)
        for mapping in header.mappings.values():
            parse_mapping(mapping)
        if header.mapper:
            check_mapper(header.mapper)
    except ValidationError as error:
        raise RefusedError(" ".join(map(str, explain(error)))) from None
    except ValueError as error:
        raise RefusedError(str(error)) from None
    return header


def with_default_threshold(
    header: Header, definitions: Sequence[dict[str, Any]]
) -> list[dict[str, Any]]:
    """Give the header's `threshold`, if it has one, to each definition without its own."""
    default = {} if header.threshold is None else {"threshold": header.threshold}
    return [each if "threshold" in each else each | default for each in definitions]


def unsaved_suite(header: Header, definitions: Sequence[dict[str, Any]]) -> Suite:
    """The suite that a file describes, without its members."""

    def or_threshold(value: float | None) -> float | None:
        return header.threshold if value is None else value

    default_aggregator = "weighted_mean" if is_weighted(definitions) else ""
    return Suite(
        name=(header.name or "")[:_MAX_SUITE_NAME],
        description=header.description or "",
        aggregator=header.aggregator or default_aggregator,
        pass_mark=or_threshold(header.pass_threshold),
        required_pass_rate=or_threshold(header.required_pass_rate),
        uses_lower_bound=header.use_lower_bound,
        mapper=header.mapper,
    )


def file_choices(header: Header, versions: Sequence[Version]) -> list[Choice]:
    """A choice for each version, with its own weight and the mapping that the header gives it."""
    return [
        replace(choice, mapping=header.mappings.get(choice.name, {}))
        for choice in map(choice_as_defined, versions)
    ]


def makes_a_suite(header: Header, definitions: Sequence[dict[str, Any]]) -> bool:
    """Whether a file's graders form a suite: they have weights, or the header sets anything."""
    return is_weighted(definitions) or bool(header.model_fields_set)


@transaction.atomic
def import_graders(
    *, header: Header, definitions: Sequence[dict[str, Any]], author: User, dataset: Dataset | None
) -> tuple[list[Version], Suite | None]:
    """Save a file's graders. Return their versions, and their suite if they form one."""
    suite = unsaved_suite(header, definitions)
    versions = [
        create_grader(
            definition=_split_threshold(each), author=author, note="Imported", dataset=dataset
        )
        for each in definitions
    ]
    if not makes_a_suite(header, definitions):
        return versions, None
    suite.name = suite.name or "Imported suite"
    suite.owner = author
    suite.dataset = dataset
    return versions, save_suite(suite=suite, choices=file_choices(header, versions))


def _split_threshold(definition: dict[str, Any]) -> dict[str, Any]:
    """Replace matchspec's one `threshold` with the two settings that it means, for the form."""
    if definition.get("threshold") is None:
        return definition
    spec = parse_spec(definition)
    rest = {key: value for key, value in definition.items() if key != "threshold"}
    return rest | {
        "pass_threshold": spec.stated_pass_mark,
        "required_pass_rate": spec.required_rate,
    }


def suite_document(suite: Suite) -> dict[str, Any]:
    """Return what the suite's file holds: its header, and its graders' definitions."""
    members = suite_choices(suite)
    names = distinct_names(members, taken=[])  # Mappings go by name.
    choices = [replace(each, name=name) for each, name in zip(members, names, strict=True)]
    header = Header(
        name=suite.name,
        description=suite.description or None,
        aggregator=suite.aggregator or None,
        pass_threshold=suite.pass_mark,
        required_pass_rate=suite.required_pass_rate,
        use_lower_bound=suite.uses_lower_bound,
        mapper=suite.mapper,
        mappings={choice.name: dict(choice.mapping) for choice in choices if choice.mapping},
    )
    graders = [_member_definition(choice, suite) for choice in choices]
    return {**header.model_dump(exclude_defaults=True), "graders": graders}


def _member_definition(choice: Choice, suite: Suite) -> dict[str, Any]:
    """A grader's definition with the name, weight and required pass rate it has in the suite."""
    definition = {key: value for key, value in choice.definition.items() if key != "weight"}
    in_suite = {
        "name": choice.name,
        "weight": choice.weight if suite.aggregator else None,
        "required_pass_rate": choice.rate_to_reach,
    }
    return definition | {key: value for key, value in in_suite.items() if value is not None}
