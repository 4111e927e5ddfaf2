"""Parsing JSON and Python literals, with messages for someone who has never written either.

Python's own parser is used for single strings and numbers only. Given the whole text, it would
join two strings that lack a comma between them, and keep the last of two equal keys.
"""

from collections.abc import Iterator

from graderstudio.formats.errors import FileError, line_error, quoted
from graderstudio.formats.syntax import nodes
from graderstudio.formats.syntax.nodes import Node
from graderstudio.formats.syntax.tokens import Token, number_value, text_value, tokenize

_CLOSERS = {"{": "}", "[": "]", "(": ")"}
_VALUE_STARTS = {"text", "number", "name", *_CLOSERS}
_CONSTANTS = {
    "true": True,
    "True": True,
    "false": False,
    "False": False,
    "null": None,
    "None": None,
}
_ENDINGS = {"end", *_CLOSERS.values()}
_NOT_NUMBERS = {"nan", "inf", "infinity"}


def parse_literals(text: str) -> Node:
    """Parse one value, or a series of `name = value` of which the last gives the result."""
    return _Parser(text).document()


class _Parser:
    """A recursive-descent parser. `token` is the next one to be read."""

    def __init__(self, text: str) -> None:
        self.tokens = tokenize(text)
        self.previous = self.token = next(self.tokens)
        self.open_brackets: list[Token] = []  # The innermost is last.
        self.variables: dict[str, Node] = {}

    def document(self) -> Node:
        node = self._assignments() if self.token.kind == "name" else self._value()
        self._accept(",")
        if self.token.kind != "end":
            raise line_error(
                self.token.line,
                f"{quoted(self.token.source)} comes after the end of the definition. Remove it, "
                "or a bracket that closes too early. Several graders go in a list: [ ].",
            )
        return node

    def _assignments(self) -> Node:
        while True:
            name = self._take()
            if not self._accept("="):
                raise line_error(name.line, "Only name = value can be read here, not other code.")
            node = self.variables[name.source] = self._value()
            self._accept(";")
            if self.token.kind != "name":
                return node

    def _take(self) -> Token:
        """Return the next token and move past it. The "end" token repeats for ever."""
        self.previous = self.token
        self.token = next(self.tokens, self.token)
        return self.previous

    def _accept(self, kind: str) -> bool:
        """Move past the next token if it is of this kind. Return whether it was."""
        if self.token.kind != kind:
            return False
        self._take()
        return True

    def _value(self) -> Node:
        if self.token.kind not in _VALUE_STARTS:
            raise self._missing_value()
        token = self._take()
        match token.kind:
            case "text":
                return nodes.scalar(self._text(token), token.line)
            case "number":
                return nodes.scalar(number_value(token), token.line)
            case "name":
                return self._named(token)
            case "{":
                return nodes.mapping([self._pair() for _ in self._members(token)], token.line)
        return self._sequence(token)

    def _text(self, first: Token) -> str:
        """Read a string. As in Python, strings side by side are joined, but only in parentheses."""
        parts = [text_value(first)]
        while (
            self.token.kind == "text" and self.open_brackets and self.open_brackets[-1].kind == "("
        ):
            parts.append(text_value(self._take()))
        return "".join(parts)

    def _named(self, token: Token) -> Node:
        """The value of a variable, or of a constant such as `true`."""
        name = token.source
        if name in self.variables:
            return self.variables[name].at(token.line)
        if name in _CONSTANTS:
            return nodes.scalar(_CONSTANTS[name], token.line)
        if name.lstrip("-").lower() in _NOT_NUMBERS:
            raise line_error(token.line, f"{name} can't be used. Write an ordinary number.")
        if self.token.kind == "(":
            raise line_error(token.line, f"{quoted(name + '(…)')} is code. Write out its value.")
        raise line_error(token.line, f"Put double quotes around {quoted(name)}.")

    def _sequence(self, opener: Token) -> Node:
        members = []
        has_comma = False
        for _ in self._members(opener):
            members.append(self._value())
            has_comma |= self.token.kind == ","
        if opener.kind == "(" and members and not has_comma:
            return members[0]  # Parentheses around one value, not a tuple.
        return nodes.sequence(members, opener.line)

    def _pair(self) -> tuple[str, Node]:
        key = self.token
        if key.kind == "{" and len(self.open_brackets) > 1:
            raise self._unclosed()
        if key.kind == ",":
            raise self._missing_value()
        if key.kind != "text":
            raise line_error(
                key.line, f"A name in double quotes is needed at {quoted(key.source)}."
            )
        self._take()
        if not self._accept(":"):
            raise line_error(key.line, f"A colon is missing after {quoted(text_value(key))}.")
        return text_value(key), self._value().at(key.line)

    def _members(self, opener: Token) -> Iterator[None]:
        """Yield at the start of each member, for the caller to read it."""
        self.open_brackets.append(opener)
        nodes.check_depth(len(self.open_brackets), opener.line)
        closer = _CLOSERS[opener.kind]
        while not self._accept(closer):
            if self.token.kind in _ENDINGS:
                raise self._unclosed()
            yield
            if not self._accept(",") and self.token.kind != closer:
                raise self._missing_separator()
        self.open_brackets.pop()

    def _missing_value(self) -> FileError:
        if self.token.kind == "," and self.previous.kind != ":":
            return line_error(self.token.line, "There is one comma too many.")
        line = self.previous.line
        return line_error(line, f"A value is missing after {quoted(self.previous.source)}.")

    def _missing_separator(self) -> FileError:
        line = self.previous.last_line
        if self.token.kind in _ENDINGS:
            return self._unclosed()
        if self.token.kind == ":" and self.open_brackets[-1].kind != "{":
            return self._unclosed()
        if self.token.line > line:
            return FileError(f"A comma is missing at the end of line {line}.", line)
        if self.previous.kind == "text" and self.token.kind in ("name", ":"):
            return line_error(line, 'A quote is missing, or one inside text must be written \\".')
        return line_error(line, f"A comma is missing before {quoted(self.token.source)}.")

    def _unclosed(self) -> FileError:
        opener = self.open_brackets[-1]
        return FileError(
            f"The {opener.kind} on line {opener.line} is never closed. "
            f"Add the missing {_CLOSERS[opener.kind]}.",
            opener.line,
        )
