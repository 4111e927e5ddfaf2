"""A run as JUnit XML: a test suite for each grader, and a test case for each row."""

import re
from typing import Any, BinaryIO
from xml.etree.ElementTree import Element, SubElement, tostring
from xml.sax.saxutils import quoteattr

from graderstudio.interop.result_exports import result_lines
from graderstudio.reports.tallies import Tally
from graderstudio.runs.models import Run

_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_junit(stream: BinaryIO, run: Run, tallies: list[Tally]) -> None:
    stream.write(b'<?xml version="1.0" encoding="utf-8"?>\n')
    stream.write(_opening_tag("testsuites", name=run.name))
    for tally in tallies:
        _write_suite(stream, run, tally)
    stream.write(b"</testsuites>\n")


def _write_suite(stream: BinaryIO, run: Run, tally: Tally) -> None:
    """Write one grader's cases. A required pass rate is one more case, before those of the rows."""
    rate_cases = [] if tally.meets_requirement is None else [_pass_rate_case(tally)]
    rate_failures = 1 if tally.meets_requirement is False else 0
    counts = {
        "tests": run.row_count + len(rate_cases),
        "failures": tally.failed + rate_failures,
        "errors": tally.not_graded,
    }
    stream.write(_opening_tag("testsuite", name=tally.entry.name, **counts))
    stream.writelines(rate_cases)
    stream.writelines(map(_row_case, result_lines(run, [tally.entry])))
    stream.write(b"</testsuite>\n")


def _row_case(line: dict[str, Any]) -> bytes:
    if line["status"] == "error":
        outcome = "error"
    elif line["passed"]:
        outcome = None
    else:
        outcome = "failure"
    return _case(line["grader"], f"row {line['row']}", outcome, line["error"] or line["reason"])


def _pass_rate_case(tally: Tally) -> bytes:
    required = tally.percent(tally.entry.required_pass_rate)
    outcome = None if tally.meets_requirement else "failure"
    message = f"{tally.sentence}; {required} required"
    return _case(tally.entry.name, "required pass rate", outcome, message)


def _case(grader: str, name: str, outcome: str | None, message: str | None) -> bytes:
    """One `<testcase>`. `outcome` is "failure", "error" or, for a pass, None."""
    case = Element("testcase", classname=_xml_safe(grader), name=name)
    if outcome:
        SubElement(case, outcome, message=_xml_safe(message or ""))
    return f"{tostring(case, encoding='unicode')}\n".encode()


def _opening_tag(tag: str, **attributes: object) -> bytes:
    pairs = (f"{name}={quoteattr(_xml_safe(str(value)))}" for name, value in attributes.items())
    return f"<{tag} {' '.join(pairs)}>\n".encode()


def _xml_safe(text: str) -> str:
    return _ILLEGAL_IN_XML.sub("\ufffd", text)
