"""What a file of graders will make, worked out before anything is stored."""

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
    """A file's definitions have errors. `messages` has a sentence for each."""

    def __init__(self, findings: list[Finding]) -> None:
        self.messages = [f"On {finding}" for finding in findings]
        super().__init__(" ".join(self.messages))


@dataclass(frozen=True)
class PlannedPart:
    """What one bundle of the file will make: graders, perhaps as a suite, and perhaps a dataset."""

    header: Header
    definitions: list[dict[str, Any]]
    bundle: Bundle
    records: list[tuple[int, Any]]
    """The dataset's rows, each with its line in the file."""
    columns: list[str]
    is_suite: bool

    @property
    def specs(self) -> list[Spec]:
        return [parse_spec(each) for each in self.definitions]


@dataclass(frozen=True)
class Plan:
    """What a whole file will make, and what will be left out. The preview page shows it."""

    format: str
    parts: list[PlannedPart]
    left_out: list[str]
    warnings: list[Finding]

    @property
    def dataset_file(self) -> str:
        return self.parts[0].bundle.dataset_file


@dataclass(frozen=True)
class Imported:
    """What an import has stored."""

    graders: list[Grader]
    suites: list[Suite]
    datasets: list[Dataset]


def plan_import(document: Document) -> Plan:
    """Work out what the file will make, without storing anything.

    Raises `FileError` or `RefusedError` for anything that would stop the import.
    """
    contents = read_contents(document.value)
    if contents.is_foreign:
        contents = _without_unknown_kinds(contents)

    checks = [check_bundle(bundle, document) for bundle in contents.bundles]
    findings = [finding for check in checks for finding in check.findings]
    errors = [finding for finding in findings if finding.is_error]
    if errors:
        raise InvalidGradersError(errors)

    parts = []
    for bundle, check in zip(contents.bundles, checks, strict=True):
        part = _plan_part(bundle, check.definitions, document)
        if part.definitions or part.records:
            parts.append(part)
    if not parts:
        raise FileError(" ".join(["Nothing in this file can be carried over.", *contents.left_out]))
    return Plan(contents.format, parts, contents.left_out, findings)


def _plan_part(
    bundle: Bundle, definitions: list[dict[str, Any]], document: Document
) -> PlannedPart:
    header = read_header(bundle.header)
    records = [(document.line_of(path), row) for path, row in bundle.rows]
    columns = columns_of(table_of(records)) if records else []
    is_suite = bool(definitions) and makes_a_suite(header, definitions)
    definitions = with_default_threshold(header, definitions)
    return PlannedPart(header, definitions, bundle, records, columns, is_suite)


def _without_unknown_kinds(contents: Contents) -> Contents:
    """Drop the graders whose kind doesn't exist here, and list them as left out."""
    bundles = []
    left_out = []
    for bundle in contents.bundles:
        known = []
        for path, definition in bundle.definitions:
            if _is_unknown(definition):
                left_out.append(_unknown_kind_message(definition))
            else:
                known.append((path, definition))
        bundles.append(replace(bundle, definitions=known))
    return replace(contents, bundles=bundles, left_out=[*left_out, *contents.left_out])


def _is_unknown(definition: dict[str, Any]) -> bool:
    kind = definition.get("type")
    return isinstance(kind, str) and kind not in KINDS


def _unknown_kind_message(definition: dict[str, Any]) -> str:
    kind = definition["type"]
    name = str(definition.get("name") or kind)
    nearest = closest(kind, KINDS)
    advice = f" The nearest in spelling is {nearest}." if nearest else ""
    return f"The grader {quote(name)}: there is no kind called {quote(kind)} here.{advice}"


@transaction.atomic
def apply_import(*, plan: Plan, author: User) -> Imported:
    """Store everything in the plan or, on a failure, nothing."""
    imported = Imported(graders=[], suites=[], datasets=[])
    for part in plan.parts:
        dataset = None
        if part.records:
            dataset = _store_rows(part, author)
            imported.datasets.append(dataset)
        if part.definitions:
            versions, suite = import_graders(
                header=part.header, definitions=part.definitions, author=author, dataset=dataset
            )
            imported.graders.extend(version.grader for version in versions)
            if suite:
                imported.suites.append(suite)
    return imported


def _store_rows(part: PlannedPart, author: User) -> Dataset:
    roles = part.bundle.roles
    return import_dataset(
        source=table_of(part.records),
        name=part.header.name or "Imported rows",
        roles=roles,
        guess=roles is None,
        created_by=author,
    )
