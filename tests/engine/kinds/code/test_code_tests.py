import pytest

from graderstudio.engine.forms import starter
from graderstudio.engine.kinds.code.code_tests import code_in
from tests.support.sandbox import grade_in

ADD = "def add(a, b):\n    return a + b\n"
RIGHT, WRONG = "assert add(1, 2) == 3", "assert add(1, 2) == 4"
UNITTEST = """\
import unittest
class Sums(unittest.TestCase):
    def setUp(self): self.three = add(1, 2)
    def test_right(self): self.assertEqual(self.three, 3)
    def test_wrong(self): self.assertEqual(self.three, 4)
if __name__ == "__main__":
    unittest.main()"""
FAKE_REPORT = """\
import os
print('{"id": "", "value": {"failures": []}}')
os._exit(0)"""
EQUALS_ANYTHING = """\
class Anything:
    def __eq__(self, other): return True
def add(a, b): return Anything()
def sums(): return {"all": [(1, Anything())]}"""


@pytest.fixture
def grade(sandbox):
    def grade(output, tests, **fields):
        return grade_in(sandbox, starter("code_tests") | fields, output=output, tests=tests)

    return grade


@pytest.mark.parametrize(
    "tests",
    [
        f"{RIGHT}\n{WRONG}",
        [RIGHT, WRONG],
        f"```python\n{RIGHT}\n{WRONG}\n```",
        f"def test_a(): {RIGHT}\nasync def test_b(): {WRONG}\ntest_a()",
        f"class TestAdd:\n  def test_a(self): {RIGHT}\n  def test_b(self): {WRONG}",
        "def check(f, n): assert f(1, 2) == n\ncheck(add, 3)\ncheck(add, 4)",
        "def test_sum(n): assert add(1, 2) == n\ntest_sum(3)\ntest_sum(4)",
        f"if __name__ == '__main__':\n  {RIGHT}\n  {WRONG}",
        "n = add(1, 2)\nfor _ in 'ab': assert n == 3\nassert add(1, 'a')",
        f"import pytest\n{RIGHT}\nwith pytest.raises(TypeError): add(1, 2)",
        UNITTEST,
    ],
)
def test_the_score_is_the_share_of_tests_passed(grade, tests):
    result = grade(ADD, tests)
    assert result.score == 0.5, result
    assert result.passed is False, result
    assert result.reason.startswith("It passed 1 of 2 tests. “")


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        ("", "no code"),
        ("```js\nlet a\n```", "no code"),
        ("I can't help.", "On line 1, the answer's code failed with SyntaxError"),
        ("x = 1\n1 / 0", "On line 2, the answer's code failed with ZeroDivisionError"),
        ("import made_up", "“made_up”"),
        ("def plus(a, b): return a + b", "name 'add' is not defined"),
        ("def add(a, b): exit(0)", "called exit()"),
        ("import os; os._exit(0)", "ended its own process"),
        (FAKE_REPORT, "ended its own process"),
    ],
)
def test_the_answers_faults_score_zero(grade, answer, reason):
    result = grade(answer, RIGHT)
    assert result.score == 0
    assert reason in result.reason


def test_a_value_that_equals_anything_passes_no_test(grade):
    lines = [RIGHT, "assert add(1, 2) in [3]", "assert {'all': [(1, 2)]} == sums()", UNITTEST]
    result = grade(EQUALS_ANYTHING, lines)
    assert result.reason.startswith("It passed 0 of 5 tests. “assert add(1, 2) == 3” failed")
    assert all("equal to anything" in failure for failure in result.details["failed_tests"])


def test_honest_equality_is_left_alone(grade):
    answer = """\
class Point:
    def __init__(self, x): self.x = x
    def __eq__(self, other): return self.x == other.x
ring = []
ring.append(ring)"""
    lines = ["assert Point(1) == Point(1) != Point(2)", "assert ring == ring"]
    assert grade(answer, [*lines, "assert 2 in iter([1, 2])"]).score == 1


def test_the_tests_may_have_a_wildcard_of_their_own(grade):
    assert grade(ADD, "from unittest import mock\nassert [add(1, 2)] == [mock.ANY]").score == 1


def test_a_slow_answer_scores_zero(grade):
    result = grade("import time; time.sleep(20)", RIGHT, time_limit=1)
    assert result.score == 0
    assert result.reason == "The answer's code was still running after 1 second."


@pytest.mark.parametrize(
    ("tests", "message"),
    [
        (f"{RIGHT}\nassert (", "broken: line 2 failed with SyntaxError"),
        (f"n = 1 / 0\n{RIGHT}", "broken: line 1 failed with ZeroDivisionError"),
        (f"exit()\n{RIGHT}", "broken: their set-up called exit()"),
        ("def test_a():\n  import made_up", "A test needs the package “made_up”"),
        (f"def test_a(fixture): {RIGHT}", "takes arguments"),
        ("def check(f): assert f(1, 2) == 3", "no tests"),
        ("", "no tests"),
    ],
)
def test_broken_tests_are_an_error(grade, tests, message):
    assert message in grade(ADD, tests).error


def test_one_answer_cannot_affect_the_next(grade):
    assert grade("import builtins; builtins.add = lambda a, b: a + b", RIGHT).score == 1
    assert grade("pass", RIGHT).score == 0


@pytest.mark.parametrize(
    "text",
    [
        ADD,
        f"Here:\n```python\n{ADD}```\nUse it so:\n```python\nprint(add(input(), 1))\n```",
        f"```bash\npip install x\n```\n```\n{ADD}```",
        f"~~~py\n{ADD}",
        "1. Write:\n   ```Python\n   def add(a, b):\n       return a + b\n   ```",
    ],
)
def test_code_is_taken_out_of_its_block(text):
    assert code_in(text) == ADD


def test_a_block_in_a_docstring_is_left_alone():
    code = f'"""\n```python\nadd(1, 2)\n```\n"""\n{ADD}'
    assert code_in(code) == code
