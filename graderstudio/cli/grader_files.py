"""Grader files named on the command line."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from graderstudio.common.errors import RefusedError
from graderstudio.formats.errors import FileError
from graderstudio.formats.graders.definitions import read_document
from graderstudio.formats.graders.grader_files import read_contents
from graderstudio.graders.documents import Finding, check_bundle
from graderstudio.interop.suite_files import Header, read_header, with_default_threshold

Report = Callable[[str], None]
"""Shows one line to the user."""
SuiteInFile = tuple[dict[str, Any], list[dict[str, Any]]]
"""A suite's settings, and its definitions."""


def read_suites(path: Path, report: Report, *, for_other_rows: bool = False) -> list[SuiteInFile]:
    """Return the suites in a file, and report its problems and what wasn't carried over.

    Raises `RefusedError` if it holds no grader, or one that can't be run.
    """
    try:
        document = read_document(path)
        contents = read_contents(document.value, for_other_rows=for_other_rows)
    except FileError as error:
        raise FileError(f"{path}: {error}") from None
    bundles = [bundle for bundle in contents.bundles if bundle.definitions]
    suites = [(bundle.header, check_bundle(bundle, document)) for bundle in bundles]
    for sentence in contents.left_out:
        report(f"{path}: not carried over: {sentence}")
    for _, checked in suites:
        for finding in checked.findings:
            report(_describe(path, finding))
    if not suites:
        raise RefusedError(f"{path} holds no grader that can be carried over.")
    if any(checked.errors for _, checked in suites):
        raise RefusedError(f"{path} holds a grader that can't be run.")
    return [
        (header, with_default_threshold(read_header(header), checked.definitions))
        for header, checked in suites
    ]


def _describe(path: Path, finding: Finding) -> str:
    """Return the finding in the form that editors and CI logs turn into a link."""
    return f"{path}:{finding.line}: {finding.problem.level}: {finding.problem}"


def read_grader_files(paths: Sequence[Path], report: Report) -> tuple[Header, list[dict[str, Any]]]:
    """Return the files' merged suite settings and all their definitions. Later settings win."""
    settings: dict[str, Any] = {}
    definitions = []
    for path in paths:
        suites = read_suites(path, report, for_other_rows=True)
        if len(suites) > 1:
            raise RefusedError(
                f"{path} holds {len(suites)} suites. "
                "Import it in the browser, then choose one with --suite."
            )
        header, file_definitions = suites[0]
        definitions += file_definitions
        mappings = {**settings.get("mappings", {}), **header.get("mappings", {})}
        settings |= {**header, "mappings": mappings}
    return read_header(settings), definitions
