"""`code_tests`: runs the answer's Python code against tests, in a process of its own."""

import re
from contextlib import suppress
from typing import Annotated, Any

from pydantic import Field

from graderstudio.common.wording import count, quote
from graderstudio.engine.code_blocks import python_blocks
from graderstudio.engine.errors import AnswerFaultError, ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.results import Score
from graderstudio.engine.sandbox import CodeError, Limits, Reply, Worker
from graderstudio.engine.sandbox.failures import EXTRAS, Raised
from graderstudio.engine.sandbox.programs import program
from graderstudio.engine.spec import Spec, Ui
from graderstudio.engine.strict_json import parse_json
from graderstudio.engine.templating.templates import Template

_DEFINES = re.compile(r"^(?:async def|def|class) ", re.MULTILINE)
_FAILURES_KEPT = 20


class _Failure(Raised):
    test: str


class CodeTests(Spec):
    title = "Code passes tests"
    summary = "Runs the Python code in the answer against your tests."
    starter = {
        "input": "{{ sample.output_text }}",
        "tests": "{{ item.tests }}",
        "pass_threshold": 1,
    }

    input: Annotated[Template, Ui("source")] = Field(
        title="Code to test", description="If it has a Markdown code block, that is what runs."
    )
    tests: Template = Field(
        title="Tests",
        description="Lines such as assert add(1, 2) == 3, or functions named test_…. "
        "The score is the share that pass.",
    )
    time_limit: Annotated[float, Ui(advanced=True)] = Field(
        10, gt=0, le=Limits().seconds, title="Seconds allowed for each answer"
    )

    @property
    def runs_code(self) -> bool:
        return True

    def score(self, grading: Grading) -> Score:
        tests = code_in(_joined(grading.row.render(self.tests)))
        answer = code_in(grading.row.render(self.input))
        with grading.sandbox.fresh(program("run_tests")) as worker:
            total = self._count_tests(worker, tests)
            if not answer.strip():
                raise AnswerFaultError("The answer has no code in it.")
            try:
                reply = worker.call("run", answer, tests, seconds=self.time_limit)
            except CodeError as error:
                fault = error.about("The answer's code")
                return Score(0, str(fault), {**fault.details, "answer_fault": True})
        return _score(reply, total)

    def _count_tests(self, worker: Worker, tests: str) -> int:
        try:
            outcome = worker.call("prepare", tests, seconds=self.time_limit).value
        except CodeError as error:
            raise error.about("The tests are broken: their set-up") from None
        if "broken" in outcome:
            raise _broken(Raised(**outcome["broken"]))
        if not outcome["count"]:
            message = "This row has no tests. Give assert lines, or functions named test_…."
            raise GradingError(ErrorKind.BAD_DATA, message)
        return int(outcome["count"])


def code_in(text: str) -> str:
    """The code in Markdown blocks, leaving out examples of its use. Without blocks, the text."""
    blocks = python_blocks(text)
    defining = [place for place, block in enumerate(blocks, 1) if _DEFINES.search(block)]
    kept = blocks[: max(defining, default=len(blocks))]
    return "".join(block.rstrip("\n") + "\n" for block in kept)


def _joined(tests: str) -> str:
    """A cell may hold its tests as a list of lines."""
    with suppress(ValueError, TypeError):
        if isinstance(lines := parse_json(tests), list):
            return "\n".join(lines)
    return tests


def _score(reply: Reply, total: int) -> Score:
    if "crash" in reply.value:
        crash = Raised(**reply.value["crash"])
        _check_packages(crash)
        subject = f"On line {crash.line}, the answer's code" if crash.line else "The tests' set-up"
        reason = f"{subject} {crash.what}"
        return Score(0, reason, {**reply.details, "answer_fault": True})
    failures = [_Failure(**failure) for failure in reply.value["failures"]]
    for failure in failures:
        _check_packages(failure)
    passed, explained = total - len(failures), [*map(_explain, failures[:_FAILURES_KEPT])]
    reason = " ".join([f"It passed {passed} of {count(total, 'test')}.", *explained[:1]])
    details: dict[str, Any] = {"failed_tests": explained} if failures else {}
    return Score(passed / total, reason, details | reply.details)


def _check_packages(raised: Raised) -> None:
    """A package that the tests need, or that an admin should install, isn't the answer's fault."""
    if raised.module and (raised.line is None or raised.module in EXTRAS):
        subject = "The answer's code" if raised.line else "A test"
        raise GradingError(ErrorKind.CODE, f"{subject} {raised.what}")


def _broken(raised: Raised) -> GradingError:
    place = f"line {raised.line}" if raised.line else "their code"
    message = f"The tests are broken: {place} {raised.what}"
    return GradingError(ErrorKind.CODE, message)


def _explain(failure: _Failure) -> str:
    if failure.type == "AssertionError":
        return f"{quote(failure.test)} failed: {failure.message}".rstrip(": .") + "."
    place = f" That was on line {failure.line} of the answer's code." if failure.line else ""
    return f"{quote(failure.test)} {failure.what}{place}"
