"""The arithmetic of a `multi` grader, read by a small parser. Nothing is ever passed to `eval`.

sum     = product (("+" | "-") product)*
product = signed (("*" | "/") signed)*
signed  = ("+" | "-") signed | power
power   = atom ("^" signed)?
atom    = number | name | name "(" sum ("," sum)* ")" | "(" sum ")"
"""

import itertools
import math
import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from graderstudio.common.wording import listing, quote
from graderstudio.engine.errors import ErrorKind, GradingError

MAX_TOKENS = 400
MAX_DEPTH = 40

Values = Mapping[str, float]
Node = Callable[[Values], float]

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"{_NUMBER}|{NAME.pattern}|\*\*|\S")
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_OF_ONE: dict[str, Callable[[float], float]] = {
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "exp": math.exp,
    "sqrt": math.sqrt,
    "log": math.log,
}
_OF_MANY = {"min": min, "max": max}


@dataclass(frozen=True)
class Formula:
    root: Node

    def evaluate(self, values: Values) -> float:
        try:
            value = float(self.root(values))
        except ZeroDivisionError:
            raise GradingError(
                ErrorKind.FORMULA, "The formula divides by zero on this row."
            ) from None
        except (ValueError, OverflowError):
            value = math.nan
        if not math.isfinite(value):
            message = "The formula has no value on this row, as with the log of 0 or a huge power."
            raise GradingError(ErrorKind.FORMULA, message)
        # So that weights such as 0.7, 0.2 and 0.1 add up to 1, and not to just under it.
        return float(f"{value:.14g}")


def parse_formula(text: str) -> Formula:
    """Raise ValueError, naming the mistake."""
    return Formula(_Parser(_TOKEN.findall(text)).whole())


def names_in(text: str) -> list[str]:
    """The variables that a formula uses, whether or not it parses."""
    tokens = [*_TOKEN.findall(text), ""]
    pairs = itertools.pairwise(tokens)
    return list(dict.fromkeys(t for t, after in pairs if NAME.fullmatch(t) and after != "("))


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        if len(tokens) > MAX_TOKENS:
            raise ValueError(f"The formula is too long: it can have {MAX_TOKENS} parts.")
        self._rest = tokens[::-1]
        self._depth = 0

    def whole(self) -> Node:
        node = self._sum()
        if self._take(")"):
            raise ValueError("The formula has a “)” with no “(” before it.")
        if self._rest:
            raise ValueError(self._unexpected(self._rest[-1], "+, -, *, / or ^"))
        return node

    def _take(self, *wanted: str) -> str:
        return self._rest.pop() if self._rest and self._rest[-1] in wanted else ""

    def _sum(self) -> Node:
        return self._chain(self._product, "+", "-")

    def _product(self) -> Node:
        return self._chain(self._signed, "*", "/")

    def _chain(self, operand: Callable[[], Node], *signs: str) -> Node:
        node = operand()
        while sign := self._take(*signs):
            node = _applied(_OPERATORS[sign], node, operand())
        return node

    def _signed(self) -> Node:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise ValueError(f"The formula nests more than {MAX_DEPTH} deep.")
        sign = self._take("+", "-")
        node = self._signed() if sign else self._power()
        self._depth -= 1
        return _applied(operator.neg, node) if sign == "-" else node

    def _power(self) -> Node:
        base = self._atom()
        return _applied(math.pow, base, self._signed()) if self._take("^") else base

    def _atom(self) -> Node:
        if not self._rest:
            raise ValueError("The formula ends where a number or a name is needed.")
        token = self._rest.pop()
        if token == "(":
            return self._closed(self._sum())
        if re.fullmatch(_NUMBER, token):
            return lambda values: float(token)
        if not NAME.fullmatch(token):
            raise ValueError(self._unexpected(token, "a number or a name"))
        return self._call(token) if self._take("(") else lambda values: values[token]

    def _call(self, name: str) -> Node:
        arguments = [self._sum()]
        while self._take(","):
            arguments.append(self._sum())
        if name in _OF_MANY:
            return self._closed(lambda values: _OF_MANY[name](node(values) for node in arguments))
        if name not in _OF_ONE:
            known = listing([*_OF_MANY, *_OF_ONE], "or")
            raise ValueError(f"{quote(name)} isn't a function here. Use {known}.")
        if len(arguments) > 1:
            raise ValueError(f"{name} takes one value.")
        return self._closed(_applied(_OF_ONE[name], arguments[0]))

    def _closed(self, node: Node) -> Node:
        if self._take(")"):
            return node
        if self._rest:
            raise ValueError(self._unexpected(self._rest[-1], "“)”"))
        raise ValueError("The formula has a “(” that is never closed.")

    @staticmethod
    def _unexpected(token: str, needed: str) -> str:
        hint = " Write ^ for a power." if token == "**" else ""
        return f"The formula has {quote(token)} where {needed} is needed.{hint}"


def _applied(function: Callable[..., float], *arguments: Node) -> Node:
    return lambda values: function(*[float(node(values)) for node in arguments])
