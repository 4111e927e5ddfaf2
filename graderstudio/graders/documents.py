"""Checks text that holds definitions, and says on which line each problem stands."""

from dataclasses import dataclass
from typing import Any

from graderstudio.engine.credentials import without_credentials
from graderstudio.engine.problems import Problem
from graderstudio.engine.validation import check
from graderstudio.formats.graders.bundles import Bundle
from graderstudio.formats.graders.definitions import Document, find_definitions


@dataclass(frozen=True)
class Finding:
    """A problem, and the line of the document that it stands on."""

    problem: Problem
    line: int

    @property
    def is_error(self) -> bool:
        return self.problem.level == "error"

    def __str__(self) -> str:
        return f"line {self.line}: {self.problem}"


@dataclass(frozen=True)
class Checked:
    """A document's definitions, without their credentials, and what is wrong with them."""

    definitions: list[dict[str, Any]]
    findings: list[Finding]

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_error]


def check_document(document: Document) -> Checked:
    """Check the definitions just as they are written. Raises `FileError` if there are none."""
    return check_bundle(Bundle(find_definitions(document.value)), document)


def check_bundle(bundle: Bundle, document: Document) -> Checked:
    findings = [
        Finding(problem, document.line_of((*path, *problem.path)))
        for path, definition in bundle.definitions
        for problem in check(definition)
    ]
    definitions = [without_credentials(definition) for _, definition in bundle.definitions]
    return Checked(definitions, findings)
