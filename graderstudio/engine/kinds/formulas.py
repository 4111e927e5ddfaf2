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
"""A parsed expression: a function from the variables' values to its own value."""

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"{_NUMBER}|{NAME.pattern}|\*\*|\S")
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_UNARY_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "exp": math.exp,
    "sqrt": math.sqrt,
    "log": math.log,
}
_VARIADIC_FUNCTIONS = {"min": min, "max": max}


@dataclass(frozen=True)
class Formula:
    root: Node

    def evaluate(self, values: Values) -> float:
        """Return the formula's value, or raise GradingError if it has no finite one."""
        try:
            value = float(self.root(values))
        except ZeroDivisionError:
            message = "The formula divides by zero on this row."
            raise GradingError(ErrorKind.FORMULA, message) from None
        except (ValueError, OverflowError):
            value = math.nan
        if not math.isfinite(value):
            message = "The formula has no value on this row, as with the log of 0 or a huge power."
            raise GradingError(ErrorKind.FORMULA, message)
        # Round, so that weights such as 0.7, 0.2 and 0.1 add up to 1, and not to just under it.
        return float(f"{value:.14g}")


def parse_formula(text: str) -> Formula:
    """Parse a formula, or raise a ValueError that names the mistake."""
    tokens = _TOKEN.findall(text)
    return Formula(_Parser(tokens).parse())


def names_in(text: str) -> list[str]:
    """The variables that a formula uses, whether or not it parses."""
    tokens = [*_TOKEN.findall(text), ""]
    names = (
        token
        for token, next_token in itertools.pairwise(tokens)
        if NAME.fullmatch(token) and next_token != "("  # A name before "(" is a function's.
    )
    return list(dict.fromkeys(names))


class _Parser:
    """A recursive-descent parser, with a method for each rule of the grammar above."""

    def __init__(self, tokens: list[str]) -> None:
        if len(tokens) > MAX_TOKENS:
            raise ValueError(f"The formula is too long: it can have {MAX_TOKENS} parts.")
        self._remaining = tokens[::-1]  # Reversed, so that pop() gives the next token.
        self._depth = 0

    def parse(self) -> Node:
        node = self._sum()
        if self._take(")"):
            raise ValueError("The formula has a “)” with no “(” before it.")
        if self._remaining:
            raise ValueError(self._unexpected(self._remaining[-1], "+, -, *, / or ^"))
        return node

    def _take(self, *wanted: str) -> str:
        """Consume and return the next token if it is one of these. Otherwise return ""."""
        if self._remaining and self._remaining[-1] in wanted:
            return self._remaining.pop()
        return ""

    def _sum(self) -> Node:
        return self._chain(self._product, "+", "-")

    def _product(self) -> Node:
        return self._chain(self._signed, "*", "/")

    def _chain(self, operand: Callable[[], Node], *signs: str) -> Node:
        """Parse operands joined by any of these signs, grouping from the left."""
        node = operand()
        while sign := self._take(*signs):
            node = _function_node(_OPERATORS[sign], node, operand())
        return node

    def _signed(self) -> Node:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise ValueError(f"The formula nests more than {MAX_DEPTH} deep.")
        sign = self._take("+", "-")
        node = self._signed() if sign else self._power()
        self._depth -= 1
        return _function_node(operator.neg, node) if sign == "-" else node

    def _power(self) -> Node:
        base = self._atom()
        if self._take("^"):
            return _function_node(math.pow, base, self._signed())
        return base

    def _atom(self) -> Node:
        if not self._remaining:
            raise ValueError("The formula ends where a number or a name is needed.")
        token = self._remaining.pop()
        if token == "(":
            return self._closed(self._sum())
        if re.fullmatch(_NUMBER, token):
            return lambda values: float(token)
        if not NAME.fullmatch(token):
            raise ValueError(self._unexpected(token, "a number or a name"))
        if self._take("("):
            return self._call(token)
        return lambda values: values[token]

    def _call(self, name: str) -> Node:
        arguments = [self._sum()]
        while self._take(","):
            arguments.append(self._sum())
        if name in _VARIADIC_FUNCTIONS:
            function = _VARIADIC_FUNCTIONS[name]
            return self._closed(lambda values: function(node(values) for node in arguments))
        if name not in _UNARY_FUNCTIONS:
            known = listing([*_VARIADIC_FUNCTIONS, *_UNARY_FUNCTIONS], "or")
            raise ValueError(f"{quote(name)} isn't a function here. Use {known}.")
        if len(arguments) > 1:
            raise ValueError(f"{name} takes one value.")
        return self._closed(_function_node(_UNARY_FUNCTIONS[name], arguments[0]))

    def _closed(self, node: Node) -> Node:
        """Consume the ")" that must follow a node, and return the node."""
        if self._take(")"):
            return node
        if self._remaining:
            raise ValueError(self._unexpected(self._remaining[-1], "“)”"))
        raise ValueError("The formula has a “(” that is never closed.")

    @staticmethod
    def _unexpected(token: str, needed: str) -> str:
        hint = " Write ^ for a power." if token == "**" else ""
        return f"The formula has {quote(token)} where {needed} is needed.{hint}"


def _function_node(function: Callable[..., float], *arguments: Node) -> Node:
    """A node that applies the function to the values of other nodes."""
    return lambda values: function(*[float(node(values)) for node in arguments])
