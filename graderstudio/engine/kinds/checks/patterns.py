"""Regular expressions from users, compiled and run within bounds."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import regex
from regex import _regex_core as syntax

from graderstudio.common.wording import quote
from graderstudio.engine.errors import ErrorKind, GradingError

SEARCH_SECONDS = 1
_MAX_COST = 100_000
_MAX_LITERAL_RUN = 100
_MATCH_ANYWHERE = r"(?:\b|\B)"  # Matches at every position, and consumes nothing.
_TOO_LARGE = "This pattern is too large to run. Use smaller repeat counts, or shorten it."


@lru_cache(maxsize=32)
def compile_pattern(source: str, flags: str = "") -> Any:
    """Compile a pattern. Raise ValueError, in plain words, if it is wrong or too costly."""
    flag_bits = sum(regex.RegexFlag[letter.upper()] for letter in set(flags))
    try:
        if len(source) > _MAX_COST or _cost(_parse(source, flag_bits)) > _MAX_COST:
            raise OverflowError
        return regex.compile(source, flag_bits, cache_pattern=False)
    except (OverflowError, RecursionError):
        raise ValueError(_TOO_LARGE) from None
    except (regex.error, ValueError, KeyError) as error:
        fault = getattr(error, "msg", "its flags don't go together")
        raise ValueError(f"This isn't a valid pattern: {fault}.") from None


def search(source: str, text: str, flags: str = "") -> str | None:
    """The first part of the text that matches, or None. A search that runs long is an error."""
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
    """A pattern for exactly this text.

    It is broken into short runs, because a long run is slow to search for: see `_cost`.
    """
    starts = range(0, len(text), _MAX_LITERAL_RUN)
    runs = (text[start : start + _MAX_LITERAL_RUN] for start in starts)
    return _MATCH_ANYWHERE.join(map(regex.escape, runs))


def _parse(source: str, flags: int) -> Any:
    """A pattern's syntax tree, from the regex package's own parser.

    A second parser would read some patterns differently.
    """
    scanner = syntax.Source(source)
    scanner.ignore_space = bool(flags & regex.VERBOSE)
    info = syntax.Info(flags, scanner.char_type, {})
    info.guess_encoding = regex.UNICODE
    try:
        tree = syntax._parse_pattern(scanner, info)
    except syntax._UnscopedFlagSet:
        # A flag such as (?r) applies to the whole pattern, so start again with it set.
        return _parse(source, info.global_flags)
    tree.fix_groups(source, False, False)
    return tree.optimise(info, False).pack_characters(info)


def _cost(node: Any) -> int:
    """Estimate the work for a pattern that the time limit doesn't cover.

    Compiling copies the body of a repeat once for each required round, and the first search
    builds a table for each run of plain text, in time that grows steeply with its length.
    """
    run_length = len(getattr(node, "characters", ()))
    table_cost = run_length**3 // 10_000
    required_rounds: int = getattr(node, "min_count", 0)
    body_cost = sum(map(_cost, _children(node)))
    return 1 + table_cost + (required_rounds + 1) * body_cost


def _children(node: Any) -> Iterator[Any]:
    for value in vars(node).values():
        members = value if isinstance(value, list | tuple) else [value]
        yield from (member for member in members if isinstance(member, syntax.RegexBase))
