"""Runs tests on an answer's code. `prepare` comes first, and its failures are the tests' own."""

import ast
import re
import sys
import traceback
from collections.abc import Callable, Coroutine, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from types import CodeType, ModuleType
from typing import Any

# The file names that tracebacks show for the two sources.
ANSWER = "<answer>"
TESTS = "<tests>"

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_GUARD = "__comparable__"  # The name under which the tests call `_comparable`.
_MAX_PROBED = 100
_SHOWN_LENGTH = 200
_PLAIN = {bool, int, float, str}

Outcome = dict[str, Any]


def prepare(tests: str) -> Outcome:
    """Try the tests' set-up without the answer. Only the answer's names may be missing."""
    try:
        suite = Suite(tests)
        names: dict[str, Any] = {"__name__": "answer", _GUARD: _comparable}
        for statement in suite.statements:
            if not suite.is_check(statement):
                with suppress(NameError):
                    exec(suite.compiled(statement), names)
    except Exception as error:
        return {"broken": _describe(error, TESTS)}
    return {"count": suite.count}


def run(answer: str, tests: str) -> Outcome:
    """Return the `failures` among the tests, or the `crash` that kept them from running."""
    suite = Suite(tests)
    module = ModuleType("answer")
    sys.modules["answer"] = module
    try:
        exec(compile(answer, ANSWER, "exec"), vars(module))
        setattr(module, _GUARD, _comparable)
        failures = []
        for name, check in suite.checks(vars(module)):
            if failure := _failure_of(check):
                failures.append({"test": name, **failure})
    except MemoryError:
        raise
    except Exception as error:
        return {"crash": _describe(error, ANSWER)}
    return {"failures": failures}


class Suite:
    """The tests in a source, and the set-up between them.

    A test is a top-level statement that asserts, or a function or method named test…
    """

    def __init__(self, source: str) -> None:
        compile(source, TESTS, "exec")  # Some syntax errors show only on compiling.
        body = list(_without_main_guard(ast.parse(source).body))
        self._cases = dict(_named_tests(body))
        self._helpers = {
            node.name for node in body if isinstance(node, _FUNCTIONS) and _asserts(node)
        }
        # Tests that use `mock.ANY` or their own `__eq__` mean a value to equal anything.
        self._has_wildcards = bool(re.search(r"\b(ANY|__eq__)\b", source))
        self.statements = [node for node in body if not self._starts_tests(node)]
        self.count = len(self._cases) + sum(map(self.is_check, self.statements))

    def is_check(self, node: ast.stmt) -> bool:
        """Whether a top-level statement is a test: it asserts, or calls a function that does."""
        if isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
            return False
        return _asserts(node) or bool(_called(node) & self._helpers)

    def checks(self, names: dict[str, Any]) -> Iterator[tuple[str, Callable[[], object]]]:
        """Yield each test's name and a function that runs it. The set-up runs on the way."""
        for statement in self.statements:
            if self.is_check(statement):
                first_line, _, _ = ast.unparse(statement).partition("\n")
                yield first_line[:_SHOWN_LENGTH], partial(exec, self.compiled(statement), names)
            else:
                exec(self.compiled(statement), names)
        for name in self._cases:
            yield name, partial(_run_case, names, *name.split("."))

    def compiled(self, statement: ast.stmt) -> CodeType:
        if not self._has_wildcards:
            _add_guards(statement)
        return compile(ast.Module([statement], []), TESTS, "exec")

    def _starts_tests(self, node: ast.stmt) -> bool:
        """Whether a line such as `test_add()` or `unittest.main()` would run tests twice."""
        runners = {"unittest.main", "pytest.main", *self._cases}
        return isinstance(node, ast.Expr) and bool(_called(node) & runners)


def _without_main_guard(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    """Yield the statements, with the body of `if __name__ == "__main__":` in that one's place."""
    for node in body:
        if isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'":
            yield from node.body
        else:
            yield node


def _named_tests(body: list[ast.stmt], owner: str = "") -> Iterator[tuple[str, ast.stmt]]:
    """Yield each test function and method by name, such as `test_add` or `TestSums.test_add`."""
    for node in body:
        if isinstance(node, ast.ClassDef) and not owner and _holds_tests(node):
            yield from _named_tests(node.body, f"{node.name}.")
        elif isinstance(node, _FUNCTIONS) and node.name.startswith("test"):
            required = len(node.args.args) - len(node.args.defaults)
            supplied = 1 if owner else 0  # A method gets `self`.
            if required <= supplied:
                yield owner + node.name, node
            elif not _is_called_in(body, node.name):
                message = f"{node.name} takes arguments, and nothing supplies them"
                raise SyntaxError(message, (TESTS, node.lineno, 1, ""))


def _holds_tests(node: ast.ClassDef) -> bool:
    return any("Test" in name for name in (node.name, *map(ast.unparse, node.bases)))


def _is_called_in(body: list[ast.stmt], name: str) -> bool:
    return any(name in _called(node) for node in body)


def _asserts(node: ast.AST) -> bool:
    has_statement = any(isinstance(inner, ast.Assert | ast.Raise) for inner in ast.walk(node))
    return has_statement or any(map(_is_assertion, _called(node)))


def _is_assertion(function: str) -> bool:
    return ".assert" in f".{function}" or function == "pytest.raises"


def _called(node: ast.AST) -> set[str]:
    """Return the name of every function that is called in a node, as the source writes it."""
    return {ast.unparse(inner.func) for inner in ast.walk(node) if isinstance(inner, ast.Call)}


def _add_guards(statement: ast.stmt) -> None:
    """Send every value that an assertion compares through `_comparable`."""
    for node in list(ast.walk(statement)):
        if isinstance(node, ast.Call) and _is_assertion(ast.unparse(node.func)):
            node.args = [*map(_guard, node.args)]
        if isinstance(node, ast.Assert):
            for inner in list(ast.walk(node)):
                if isinstance(inner, ast.Compare):
                    inner.left = _guard(inner.left)
                    inner.comparators = [*map(_guard, inner.comparators)]


def _guard(value: ast.expr) -> ast.expr:
    """Return the expression wrapped in a call to `_comparable`."""
    if isinstance(value, ast.Starred | ast.Constant):
        return value
    guard = ast.copy_location(ast.Name(_GUARD, ast.Load()), value)
    return ast.copy_location(ast.Call(guard, [value], []), value)


def _comparable(value: object) -> object:
    """Return the value. Fail if it, or one of its first members, is equal to anything at all."""
    found = [value]
    for candidate in found:
        if type(candidate) in _PLAIN:
            continue
        if _equals_anything(candidate):
            raise AssertionError(f"the {type(candidate).__name__} that it got is equal to anything")
        if isinstance(candidate, dict | list | tuple | set | frozenset):
            members = candidate.values() if isinstance(candidate, dict) else candidate
            found += islice(members, _MAX_PROBED - len(found))
    return value


def _equals_anything(value: object) -> bool:
    try:
        return bool(value == object())
    except Exception:
        return False


def _run_case(names: dict[str, Any], name: str, method: str = "") -> None:
    """Run the test function `name`, or a `method` of the test class `name`."""
    owner = names[name]
    if method and hasattr(owner, "failureException"):  # It is a `unittest.TestCase`.
        _run_unittest(owner(method))
        return
    test = getattr(owner(), method) if method else owner
    result = test()
    if isinstance(result, Coroutine):
        import asyncio

        asyncio.run(result)


def _run_unittest(case: Any) -> None:
    import unittest

    unittest.TestSuite([case]).debug()


def _failure_of(check: Callable[[], object]) -> Outcome | None:
    """Run a test, and return how it failed, or None if it passed."""
    try:
        check()
    except (MemoryError, SystemExit):
        raise
    except BaseException as error:  # pytest's failures aren't Exceptions.
        return _describe(error, ANSWER)
    return None


def _describe(error: BaseException, file: str) -> Outcome:
    """Return an exception as plain data, with the deepest line of `file` in its traceback."""
    frames = traceback.walk_tb(error.__traceback__)
    lines: list[int | None] = [line for frame, line in frames if frame.f_code.co_filename == file]
    message = str(error)
    if isinstance(error, SyntaxError) and error.filename == file:
        lines = [error.lineno]
        message = error.msg
    missing_module = error.name if isinstance(error, ModuleNotFoundError) else None
    return {
        "type": type(error).__name__,
        "message": message[:_SHOWN_LENGTH],
        "line": lines[-1] if lines else None,
        "module": missing_module or "",
    }
