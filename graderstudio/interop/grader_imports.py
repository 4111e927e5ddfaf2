"""What a file of graders will make, worked out before anything is stored."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from django.db import transaction

from graderstudio.accounts.models import User
from graderstudio.common.wording import closest, quote
from graderstudio.datasets.importing import import_dataset
from graderstudio.datasets.models import Dataset
from graderstudio.engine.kinds import KINDS
from graderstudio.engine.spec import Spec
from graderstudio.engine.validation import parse_spec
from graderstudio.formats.errors import FileError
from graderstudio.formats.graders.bundles import Bundle, Contents, columns_of, table_of
from graderstudio.formats.graders.definitions import Document
from graderstudio.formats.graders.grader_files import read_contents
from graderstudio.graders.documents import Finding, check_bundle
from graderstudio.graders.models import Grader
from graderstudio.interop.suite_files import (
    Header,
    import_graders,
    makes_a_suite,
    read_header,
    with_default_threshold,
)
from graderstudio.runs.models import Suite


class InvalidGradersError(FileError):
    def __init__(self, findings: list[Finding]) -> None:
        self.messages = [f"On {finding}" for finding in findings]
        super().__init__(" ".join(self.messages))


@dataclass(frozen=True)
class Planned:
    """Graders, perhaps as a suite, and perhaps a dataset."""

    header: Header
    definitions: list[dict[str, Any]]
    bundle: Bundle
    records: list[tuple[int, Any]]
    columns: list[str]
    is_suite: bool

    @property
    def specs(self) -> list[Spec]:
        return [parse_spec(each) for each in self.definitions]


@dataclass(frozen=True)
class Plan:
    format: str
    parts: list[Planned]
    left_out: list[str]
    warnings: list[Finding]

    @property
    def dataset_file(self) -> str:
        return self.parts[0].bundle.dataset_file


@dataclass(frozen=True)
class Imported:
    graders: list[Grader]
    suites: list[Suite]
    datasets: list[Dataset]


def plan_import(document: Document) -> Plan:
    """Raises `FileError` or `RefusedError` for anything that would stop the import."""
    contents = read_contents(document.value)
    contents = _without_unknown_kinds(contents) if contents.is_foreign else contents
    checked = [(each, check_bundle(each, document)) for each in contents.bundles]
    findings = [finding for _, each in checked for finding in each.findings]
    if errors := [finding for finding in findings if finding.is_error]:
        raise InvalidGradersError(errors)
    parts = [_planned(bundle, each.definitions, document) for bundle, each in checked]
    if not (parts := [part for part in parts if part.definitions or part.records]):
        raise FileError(" ".join(["Nothing in this file can be carried over.", *contents.left_out]))
    return Plan(contents.format, parts, contents.left_out, findings)


def _planned(bundle: Bundle, definitions: list[dict[str, Any]], document: Document) -> Planned:
    header = read_header(bundle.header)
    records = [(document.line_of(path), row) for path, row in bundle.rows]
    columns = columns_of(table_of(records)) if records else []
    is_suite = bool(definitions) and makes_a_suite(header, definitions)
    definitions = with_default_threshold(header, definitions)
    return Planned(header, definitions, bundle, records, columns, is_suite)


def _without_unknown_kinds(contents: Contents) -> Contents:
    bundles = [
        replace(each, definitions=[one for one in each.definitions if not _is_unknown(one[1])])
        for each in contents.bundles
    ]
    return replace(contents, bundles=bundles, left_out=[*_unknown(contents), *contents.left_out])


def _is_unknown(definition: dict[str, Any]) -> bool:
    kind = definition.get("type")
    return isinstance(kind, str) and kind not in KINDS


def _unknown(contents: Contents) -> Iterator[str]:
    for _, each in (placed for bundle in contents.bundles for placed in bundle.definitions):
        if _is_unknown(each):
            name, hint = quote(str(each.get("name") or each["type"])), closest(each["type"], KINDS)
            advice = f" The nearest in spelling is {hint}." if hint else ""
            yield f"The grader {name}: there is no kind called {quote(each['type'])} here.{advice}"


@transaction.atomic
def apply_import(*, plan: Plan, author: User) -> Imported:
    made = Imported([], [], [])
    for part in plan.parts:
        dataset = _store_rows(part, author) if part.records else None
        made.datasets.extend(filter(None, [dataset]))
        if part.definitions:
            versions, suite = import_graders(
                header=part.header, definitions=part.definitions, author=author, dataset=dataset
            )
            made.graders.extend(version.grader for version in versions)
            made.suites.extend(filter(None, [suite]))
    return made


def _store_rows(part: Planned, author: User) -> Dataset:
    roles = part.bundle.roles
    return import_dataset(
        source=table_of(part.records),
        name=part.header.name or "Imported rows",
        roles=roles,
        guess=roles is None,
        created_by=author,
    )
