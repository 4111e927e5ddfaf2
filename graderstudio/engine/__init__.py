"""Grading from plain Python, with no Django and no server.

The names in `__all__` are the public API, described in docs/python-api.md. Every other module
of this package may change between releases.
"""

from graderstudio.engine.errors import BlockedError, EngineError, ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.problems import DefinitionError, Problem
from graderstudio.engine.results import Result, Score
from graderstudio.engine.spec import Spec
from graderstudio.engine.standalone import Grader
from graderstudio.engine.templating.templates import Template
from graderstudio.engine.validation import check

__all__ = [
    "BlockedError",
    "DefinitionError",
    "EngineError",
    "ErrorKind",
    "Grader",
    "Grading",
    "GradingError",
    "Problem",
    "Result",
    "Score",
    "Spec",
    "Template",
    "check",
]
