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

ANSWER, TESTS = "<answer>", "<tests>"
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_GUARD = "__comparable__"
_MOST_PROBED = 100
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
    suite, module = Suite(tests), ModuleType("answer")
    sys.modules["answer"] = module
    try:
        exec(compile(answer, ANSWER, "exec"), vars(module))
        setattr(module, _GUARD, _comparable)
        checks = suite.checks(vars(module))
        failures = [{"test": name, **fault} for name, check in checks if (fault := _try(check))]
    except MemoryError:
        raise
    except Exception as error:
        return {"crash": _describe(error, ANSWER)}
    return {"failures": failures}


class Suite:
    """A test is a top-level statement that asserts, or a function or method named test…"""

    def __init__(self, source: str) -> None:
        compile(source, TESTS, "exec")
        body = list(_without_main_guard(ast.parse(source).body))
        self._cases = dict(_named_tests(body))
        self._helpers = {
            node.name for node in body if isinstance(node, _FUNCTIONS) and _asserts(node)
        }
        self._has_wildcards = bool(re.search(r"\b(ANY|__eq__)\b", source))
        self.statements = [node for node in body if not self._starts_tests(node)]
        self.count = len(self._cases) + sum(map(self.is_check, self.statements))

    def is_check(self, node: ast.stmt) -> bool:
        if isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
            return False
        return _asserts(node) or bool(_called(node) & self._helpers)

    def checks(self, names: dict[str, Any]) -> Iterator[tuple[str, Callable[[], object]]]:
        """Each test in turn. The set-up between them runs on the way."""
        for statement in self.statements:
            if self.is_check(statement):
                name = ast.unparse(statement).partition("\n")[0][:200]
                yield name, partial(exec, self.compiled(statement), names)
            else:
                exec(self.compiled(statement), names)
        for name in self._cases:
            yield name, partial(_run_case, names, *name.split("."))

    def compiled(self, statement: ast.stmt) -> CodeType:
        if not self._has_wildcards:
            _add_guards(statement)
        return compile(ast.Module([statement], []), TESTS, "exec")

    def _starts_tests(self, node: ast.stmt) -> bool:
        """A line such as `test_add()` or `unittest.main()` would run tests a second time."""
        runners = {"unittest.main", "pytest.main", *self._cases}
        return isinstance(node, ast.Expr) and bool(_called(node) & runners)


def _without_main_guard(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    for node in body:
        if isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'":
            yield from node.body
        else:
            yield node


def _named_tests(body: list[ast.stmt], owner: str = "") -> Iterator[tuple[str, ast.stmt]]:
    for node in body:
        if isinstance(node, ast.ClassDef) and not owner and _holds_tests(node):
            yield from _named_tests(node.body, f"{node.name}.")
        elif isinstance(node, _FUNCTIONS) and node.name.startswith("test"):
            if len(node.args.args) - len(node.args.defaults) <= bool(owner):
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
    return {ast.unparse(inner.func) for inner in ast.walk(node) if isinstance(inner, ast.Call)}


def _add_guards(statement: ast.stmt) -> None:
    """Send every value that an assertion compares through `_comparable`."""
    for node in list(ast.walk(statement)):
        if isinstance(node, ast.Call) and _is_assertion(ast.unparse(node.func)):
            node.args = [*map(_guard, node.args)]
        for inner in list(ast.walk(node)) if isinstance(node, ast.Assert) else ():
            if isinstance(inner, ast.Compare):
                inner.left, *inner.comparators = map(_guard, [inner.left, *inner.comparators])


def _guard(value: ast.expr) -> ast.expr:
    if isinstance(value, ast.Starred | ast.Constant):
        return value
    guard = ast.copy_location(ast.Name(_GUARD, ast.Load()), value)
    return ast.copy_location(ast.Call(guard, [value], []), value)


def _comparable(value: object) -> object:
    """The value, unless it or one of its first members would pass any test of equality."""
    found = [value]
    for each in found:
        if type(each) in _PLAIN:
            continue
        if _equals_anything(each):
            raise AssertionError(f"the {type(each).__name__} that it got is equal to anything")
        if isinstance(each, dict | list | tuple | set | frozenset):
            members = each.values() if isinstance(each, dict) else each
            found += islice(members, _MOST_PROBED - len(found))
    return value


def _equals_anything(value: object) -> bool:
    try:
        return bool(value == object())
    except Exception:
        return False


def _run_case(names: dict[str, Any], name: str, method: str = "") -> None:
    owner = names[name]
    if method and hasattr(owner, "failureException"):
        return _run_unittest(owner(method))
    result = getattr(owner(), method)() if method else owner()
    if isinstance(result, Coroutine):
        import asyncio

        asyncio.run(result)
    return None


def _run_unittest(case: Any) -> None:
    import unittest

    unittest.TestSuite([case]).debug()


def _try(check: Callable[[], object]) -> Outcome | None:
    try:
        check()
    except (MemoryError, SystemExit):
        raise
    except BaseException as error:  # pytest's failures aren't Exceptions.
        return _describe(error, ANSWER)
    return None


def _describe(error: BaseException, file: str) -> Outcome:
    """With the deepest line of `file` that had a part in it."""
    frames = traceback.walk_tb(error.__traceback__)
    lines: list[int | None] = [line for frame, line in frames if frame.f_code.co_filename == file]
    message = str(error)
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, message = [error.lineno], error.msg
    return {
        "type": type(error).__name__,
        "message": message[:200],
        "line": lines[-1] if lines else None,
        "module": (error.name or "") if isinstance(error, ModuleNotFoundError) else "",
    }
