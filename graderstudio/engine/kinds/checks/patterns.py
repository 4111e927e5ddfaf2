"""Regular expressions from users, compiled and run within bounds."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import regex
from regex import _regex_core as syntax

from graderstudio.common.wording import quote
from graderstudio.engine.errors import ErrorKind, GradingError

SEARCH_SECONDS = 1
_MOST_COST = 100_000
_LITERAL_RUN = 100
_ALWAYS = r"(?:\b|\B)"
_TOO_LARGE = "This pattern is too large to run. Use smaller repeat counts, or shorten it."


@lru_cache(maxsize=32)
def compile_pattern(source: str, flags: str = "") -> Any:
    """Raise ValueError, in plain words, for a pattern that is wrong or would be ruinous."""
    bits = sum(regex.RegexFlag[letter.upper()] for letter in set(flags))
    try:
        if len(source) > _MOST_COST or _cost(_parse(source, bits)) > _MOST_COST:
            raise OverflowError
        return regex.compile(source, bits, cache_pattern=False)
    except (OverflowError, RecursionError):
        raise ValueError(_TOO_LARGE) from None
    except (regex.error, ValueError, KeyError) as error:
        fault = getattr(error, "msg", "its flags don't go together")
        raise ValueError(f"This isn't a valid pattern: {fault}.") from None


def search(source: str, text: str, flags: str = "") -> str | None:
    """The first piece of the text that matches."""
    try:
        match = compile_pattern(source, flags).search(text, timeout=SEARCH_SECONDS)
    except ValueError as error:
        raise GradingError(ErrorKind.BAD_DATA, str(error)) from None
    except (TimeoutError, MemoryError):
        message = (
            f"The pattern {quote(source, 40)} took too long on this row, so it was stopped. "
            "A repeat inside a repeat, such as (a+)+, is the usual cause."
        )
        raise GradingError(ErrorKind.TIMEOUT, message) from None
    return None if match is None else str(match[0])


def literal(text: str) -> str:
    """A pattern for exactly this text, in short runs for the reason that `_cost` gives."""
    starts = range(0, len(text), _LITERAL_RUN)
    return _ALWAYS.join(regex.escape(text[start : start + _LITERAL_RUN]) for start in starts)


def _parse(source: str, flags: int) -> Any:
    """The package's own syntax tree: a second parser would read some patterns differently."""
    scanner = syntax.Source(source)
    scanner.ignore_space = bool(flags & regex.VERBOSE)
    info = syntax.Info(flags, scanner.char_type, {})
    info.guess_encoding = regex.UNICODE
    try:
        tree = syntax._parse_pattern(scanner, info)
    except syntax._UnscopedFlagSet:
        return _parse(source, info.global_flags)
    tree.fix_groups(source, False, False)
    return tree.optimise(info, False).pack_characters(info)


def _cost(node: Any) -> int:
    """The work that the time limit doesn't cover.

    Compiling copies the body of a repeat once for each required round, and the first search
    builds a table for each run of plain text, in time that grows steeply with its length.
    """
    run = len(getattr(node, "characters", ()))
    rounds: int = getattr(node, "min_count", 0)
    return 1 + run**3 // 10_000 + (rounds + 1) * sum(map(_cost, _children(node)))


def _children(node: Any) -> Iterator[Any]:
    for value in vars(node).values():
        members = value if isinstance(value, list | tuple) else [value]
        yield from (member for member in members if isinstance(member, syntax.RegexBase))
