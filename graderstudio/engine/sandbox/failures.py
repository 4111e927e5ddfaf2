"""Says in plain words why code gave no value."""

import signal

from pydantic import BaseModel, ConfigDict

from graderstudio.common.wording import quote
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.sandbox.limits import SCRATCH_FILES, Limits, size

_PYTHON_EXTRA = (
    *("numpy", "scipy", "sympy", "pandas", "rapidfuzz", "sklearn", "rouge_score", "deepdiff"),
    *("jsonschema", "pydantic", "yaml", "nltk", "sqlparse", "rdkit", "skbio", "ast_grep_py"),
)
EXTRAS = {"math_verify": "math", **dict.fromkeys(_PYTHON_EXTRA, "python")}
"""The extra that installs each module."""

_REFUSALS = ("Operation not permitted", "Permission denied", "failure in name resolution")
_RULES = "Code can't use the network, start programs or open files outside its own folder."


class Raised(BaseModel):
    """An exception in the sandbox."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    type: str
    message: str
    line: int | None
    module: str
    """The module that couldn't be found, if that is what went wrong."""

    @property
    def what(self) -> str:
        """What happened, as the rest of a sentence that starts with “The code”."""
        if self.module:
            return _missing_package(self.module)
        what = f"failed with {self.type}: {self.message}".rstrip(": .") + "."
        if any(refusal in self.message for refusal in _REFUSALS):
            return f"{what} {_RULES}"
        return what


class CodeError(GradingError):
    """Code in the sandbox gave no value: it raised, crashed or went over a limit."""

    def __init__(
        self,
        what: str,
        printed: str = "",
        line: int | None = None,
        kind: ErrorKind = ErrorKind.CODE,
        raised: Raised | None = None,
    ) -> None:
        """`what` finishes a sentence that starts with “The code”."""
        subject = f"On line {line}, the code" if line else "The code"
        details = {"printed": printed, "line": line}
        known_details = {key: value for key, value in details.items() if value}
        super().__init__(kind, f"{subject} {what}", known_details)
        self.what = what
        self.raised = raised

    def about(self, subject: str) -> GradingError:
        """Return the same failure with `subject` in place of “The code”, and no line number.

        This is for a program of ours, whose line numbers would help nobody.
        """
        details = {key: value for key, value in self.details.items() if key != "line"}
        return GradingError(self.kind, f"{subject} {self.what}", details)


def describe_exception(raised: Raised, limits: Limits) -> str:
    """Return what happened, as the rest of a sentence that starts with “The code”."""
    if raised.type == "MemoryError":
        return f"needed more than its {size(limits.memory_bytes)} of memory."
    if raised.type == "SystemExit":
        return "called exit() before it had finished."
    if raised.type == "OSError" and "File too large" in raised.message:
        return describe_full_scratch(limits)
    return raised.what


def describe_full_scratch(limits: Limits) -> str:
    room = f"{size(limits.scratch_bytes)}, or {SCRATCH_FILES:,} files"
    return f"wrote more than its folder can hold ({room})."


def describe_exit(status: int) -> str:
    """Return how the process ended. A negative status is the signal that killed it."""
    if status >= 0:
        return f"ended its own process (exit status {status})."
    return f"crashed ({signal.strsignal(-status)})."


def _missing_package(module: str) -> str:
    what = f"needs the package {quote(module)}, which isn't installed."
    if extra := EXTRAS.get(module):
        return f'{what} An admin can add it with: pip install "graderstudio[{extra}]"'
    return what
