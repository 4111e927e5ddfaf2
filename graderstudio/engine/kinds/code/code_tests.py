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

_DEFINITION = re.compile(r"^(?:async def|def|class) ", re.MULTILINE)
_MAX_FAILURES_KEPT = 20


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
        tests = code_in(_join_if_list(grading.row.render(self.tests)))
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
        return _score_from_reply(reply, total)

    def _count_tests(self, worker: Worker, tests: str) -> int:
        """Load the tests in the worker and count them. Broken or missing tests are an error."""
        try:
            outcome = worker.call("prepare", tests, seconds=self.time_limit).value
        except CodeError as error:
            raise error.about("The tests are broken: their set-up") from None
        if "broken" in outcome:
            raise _broken_tests_error(Raised(**outcome["broken"]))
        if not outcome["count"]:
            message = "This row has no tests. Give assert lines, or functions named test_…."
            raise GradingError(ErrorKind.BAD_DATA, message)
        return int(outcome["count"])


def code_in(text: str) -> str:
    """The code in a text's Markdown blocks, or the whole text if it has none.

    Blocks after the last one that defines something are examples of use, and are left out.
    """
    blocks = python_blocks(text)
    defining = [index for index, block in enumerate(blocks) if _DEFINITION.search(block)]
    if defining:
        blocks = blocks[: defining[-1] + 1]
    return "".join(block.rstrip("\n") + "\n" for block in blocks)


def _join_if_list(tests: str) -> str:
    """Join the tests into one text, if the cell holds them as a JSON list of lines."""
    with suppress(ValueError, TypeError):
        lines = parse_json(tests)
        if isinstance(lines, list):
            return "\n".join(lines)
    return tests


def _score_from_reply(reply: Reply, total: int) -> Score:
    if "crash" in reply.value:
        crash = Raised(**reply.value["crash"])
        _check_packages(crash)
        subject = f"On line {crash.line}, the answer's code" if crash.line else "The tests' set-up"
        reason = f"{subject} {crash.what}"
        return Score(0, reason, {**reply.details, "answer_fault": True})

    failures = [_Failure(**failure) for failure in reply.value["failures"]]
    for failure in failures:
        _check_packages(failure)
    passed = total - len(failures)
    reason = f"It passed {passed} of {count(total, 'test')}."
    details: dict[str, Any] = {}
    if failures:
        explanations = [_explain(failure) for failure in failures[:_MAX_FAILURES_KEPT]]
        reason += f" {explanations[0]}"
        details["failed_tests"] = explanations
    return Score(passed / total, reason, details | reply.details)


def _check_packages(raised: Raised) -> None:
    """Raise GradingError if the code failed for a missing package that isn't the answer's fault.

    That is one that the tests need, or one that an admin should install.
    """
    raised_in_tests = raised.line is None
    if raised.module and (raised_in_tests or raised.module in EXTRAS):
        subject = "The answer's code" if raised.line else "A test"
        raise GradingError(ErrorKind.CODE, f"{subject} {raised.what}")


def _broken_tests_error(raised: Raised) -> GradingError:
    place = f"line {raised.line}" if raised.line else "their code"
    message = f"The tests are broken: {place} {raised.what}"
    return GradingError(ErrorKind.CODE, message)


def _explain(failure: _Failure) -> str:
    test = quote(failure.test)
    if failure.type == "AssertionError":
        # The message may be empty, or end with a full stop of its own.
        return f"{test} failed: {failure.message}".rstrip(": .") + "."
    explanation = f"{test} {failure.what}"
    if failure.line:
        explanation += f" That was on line {failure.line} of the answer's code."
    return explanation
