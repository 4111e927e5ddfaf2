"""A run as JUnit XML: a test suite for each grader, and a test case for each row."""

import re
from typing import Any, BinaryIO
from xml.etree.ElementTree import Element, SubElement, tostring
from xml.sax.saxutils import quoteattr

from graderstudio.interop.result_exports import result_lines
from graderstudio.reports.tallies import Tally
from graderstudio.runs.models import Run

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_junit(stream: BinaryIO, run: Run, tallies: list[Tally]) -> None:
    stream.write(b'<?xml version="1.0" encoding="utf-8"?>\n')
    stream.write(_opening("testsuites", name=run.name))
    for tally in tallies:
        _write_suite(stream, run, tally)
    stream.write(b"</testsuites>\n")


def _write_suite(stream: BinaryIO, run: Run, tally: Tally) -> None:
    gates = [] if tally.meets_requirement is None else [_gate(tally)]
    counts = {
        "tests": run.row_count + len(gates),
        "failures": tally.failed + (tally.meets_requirement is False),
        "errors": tally.not_graded,
    }
    stream.write(_opening("testsuite", name=tally.entry.name, **counts))
    stream.writelines(gates)
    stream.writelines(map(_row_case, result_lines(run, [tally.entry])))
    stream.write(b"</testsuite>\n")


def _row_case(line: dict[str, Any]) -> bytes:
    outcome = "error" if line["status"] == "error" else None if line["passed"] else "failure"
    return _case(line["grader"], f"row {line['row']}", outcome, line["error"] or line["reason"])


def _gate(tally: Tally) -> bytes:
    required = tally.percent(tally.entry.required_pass_rate)
    outcome = None if tally.meets_requirement else "failure"
    return _case(
        tally.entry.name, "required pass rate", outcome, f"{tally.sentence}; {required} required"
    )


def _case(grader: str, name: str, outcome: str | None, message: str | None) -> bytes:
    case = Element("testcase", classname=_legal(grader), name=name)
    if outcome:
        SubElement(case, outcome, message=_legal(message or ""))
    return f"{tostring(case, encoding='unicode')}\n".encode()


def _opening(tag: str, **attributes: object) -> bytes:
    pairs = (f"{name}={quoteattr(_legal(str(value)))}" for name, value in attributes.items())
    return f"<{tag} {' '.join(pairs)}>\n".encode()


def _legal(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)
