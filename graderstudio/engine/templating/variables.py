"""The names between double braces, such as `item.question` or `sample.output_tools[0].name`."""

import json
import re
from dataclasses import dataclass
from functools import lru_cache

Step = str | int
"""A key of an object, or an index of a list."""

ROLE_VARIABLES = {
    "input": "input",
    "expected": "reference",
    "output": "output",
    "context": "context",
}
"""The short variables, and the role of the column that each reads."""

_ROOT = re.compile(r"[^\W\d]\w*")
_STEP = re.compile(
    r"""\s*\.(?P<name>[^.\[\]{}|]+)
      | \s*\[\s*(?: (?P<index>-?\d{1,9})
                  | (?P<double>"(?:[^"\\]|\\.)*") | '(?P<single>[^']*)' )\s*\]
    """,
    re.VERBOSE,
)
_PLAIN_NAME = re.compile(r"[^\W\d]\w*( \w+)*")
# A column may be called "Price (USD)", but `lower()` and `get("a")` are calls.
_CALL = re.compile(r"\w\(\s*(\)|[\"'\d])")


@dataclass(frozen=True, slots=True)
class Variable:
    """A path into a row: a root such as `item`, and the keys and indexes that follow it."""

    root: str
    steps: tuple[Step, ...] = ()

    def __str__(self) -> str:
        return self.root + "".join(map(_format_step, self.steps))

    @property
    def placeholder(self) -> str:
        """The variable as a template writes it, in double braces."""
        return f"{{{{ {self} }}}}"


def column_variable(column: str) -> Variable:
    return Variable("item", (column,))


@lru_cache(maxsize=4096)
def parse_variable(text: str) -> Variable:
    """Parse a path such as `item.question`. Raise ValueError, with a hint, for anything else."""
    text = text.strip()
    root = _ROOT.match(text)
    if root is None or root[0] not in ("item", "sample", *ROLE_VARIABLES):
        raise ValueError(_unknown_root(text))
    steps = []
    position = root.end()
    while step := _STEP.match(text, position):
        steps.append(_read_step(step, text))
        position = step.end()
    if position < len(text):
        raise ValueError(_not_a_path(text))
    return Variable(root[0], tuple(steps))


def _read_step(step: re.Match[str], text: str) -> Step:
    if step["index"]:
        return int(step["index"])
    if step["double"]:
        try:
            return str(json.loads(step["double"], strict=False))
        except ValueError:
            raise ValueError(_not_a_path(text)) from None
    if step["single"] is not None:
        return step["single"]
    if _CALL.search(step["name"]) or not step["name"].strip():
        raise ValueError(_not_a_path(text))
    return step["name"].strip()


def _format_step(step: Step) -> str:
    if isinstance(step, str) and _PLAIN_NAME.fullmatch(step):
        return f".{step}"
    return f"[{json.dumps(step, ensure_ascii=False)}]"


def _unknown_root(text: str) -> str:
    example = text if _PLAIN_NAME.fullmatch(text) else "question"
    return (
        f"{{{{ {text} }}}} isn't a variable. Write {{{{ item.{example} }}}} for a column, "
        "or {{ sample.output_text }} for the answer."
    )


def _not_a_path(text: str) -> str:
    return (
        f"{{{{ {text} }}}} can't be used: braces hold a column's name, such as "
        "{{ item.question }}, and can't call functions or filters. "
        "To ignore letter case, choose a check that does so."
    )
