"""Running code in a real sandbox."""

import textwrap

import pytest

from graderstudio.engine.grader import grade_row
from graderstudio.engine.grading import Tools
from graderstudio.engine.sandbox import CodeError, isolation_problem
from graderstudio.engine.templating.rows import RowView, parse_mapping
from graderstudio.engine.validation import parse_spec
from tests.support.engine import ROLES

needs_isolation = pytest.mark.skipif(bool(isolation_problem()), reason=isolation_problem())


def function(body):
    """Source in which `body` starts on line 3, and `x` is the argument."""
    imports = "import ctypes, fcntl, mmap, os, resource, socket, sys, threading, time"
    return f"{imports}\ndef run(x=None):\n{textwrap.indent(textwrap.dedent(body), '    ')}"


def run(sandbox, body, *arguments, **options):
    return sandbox.call(function(body), "run", *arguments, **options).value


def failure(sandbox, body, *arguments, **options):
    with pytest.raises(CodeError) as caught:
        run(sandbox, body, *arguments, **options)
    return caught.value


def grade_in(sandbox, definition, mapping=None, **item):
    row = RowView(item, ROLES, parse_mapping(mapping or {}))
    return grade_row(parse_spec(definition), row, Tools(sandbox=sandbox))
