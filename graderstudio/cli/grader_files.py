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
Graders = tuple[dict[str, Any], list[dict[str, Any]]]
"""A suite's settings, and its definitions."""


def read_suites(path: Path, report: Report, *, for_other_rows: bool = False) -> list[Graders]:
    try:
        document = read_document(path)
        contents = read_contents(document.value, for_other_rows=for_other_rows)
    except FileError as error:
        raise FileError(f"{path}: {error}") from None
    checked = [(b.header, check_bundle(b, document)) for b in contents.bundles if b.definitions]
    for sentence in contents.left_out:
        report(f"{path}: not carried over: {sentence}")
    for finding in (finding for _, each in checked for finding in each.findings):
        report(_describe(path, finding))
    if not checked:
        raise RefusedError(f"{path} holds no grader that can be carried over.")
    if any(each.errors for _, each in checked):
        raise RefusedError(f"{path} holds a grader that can't be run.")
    return [
        (header, with_default_threshold(read_header(header), each.definitions))
        for header, each in checked
    ]


def _describe(path: Path, finding: Finding) -> str:
    """In the form that editors and CI logs turn into a link."""
    return f"{path}:{finding.line}: {finding.problem.level}: {finding.problem}"


def read_grader_files(paths: Sequence[Path], report: Report) -> tuple[Header, list[dict[str, Any]]]:
    """All the files' definitions, and the suite settings that stand beside them."""
    settings: dict[str, Any] = {}
    definitions = []
    for path in paths:
        (header, own), *others = read_suites(path, report, for_other_rows=True)
        if others:
            raise RefusedError(
                f"{path} holds {len(others) + 1} suites. "
                "Import it in the browser, then choose one with --suite."
            )
        definitions += own
        mappings = {**settings.get("mappings", {}), **header.get("mappings", {})}
        settings |= {**header, "mappings": mappings}
    return read_header(settings), definitions
