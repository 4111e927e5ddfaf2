"""Keeps secrets out of the log. A failed request is logged with its path, which may hold one."""

import logging
import re

# A bearer token, or the user and password in a URL.
_CREDENTIAL = re.compile(r"(?<=Bearer )[^\s'\"]+|(?<=://)[^/\s]*(?=@)")
# A long word is taken for a secret, unless it is in snake_case, CAPITALS or CamelCase.
_LONG_WORD = re.compile(r"[\w-]{22,}", re.ASCII)
_NAME_IN_CODE = re.compile(r"[a-z_-]+|[A-Z_]+|(?:[A-Z][a-z]+)+")
HIDDEN = "[hidden]"


class DiscreetFormatter(logging.Formatter):
    """Hides whatever looks like a secret, so that a new kind of link or key is covered too."""

    def format(self, record: logging.LogRecord) -> str:
        text = _CREDENTIAL.sub(HIDDEN, super().format(record))
        return _LONG_WORD.sub(_hide_unless_a_name, text)


def _hide_unless_a_name(word: re.Match[str]) -> str:
    return word[0] if _NAME_IN_CODE.fullmatch(word[0]) else HIDDEN
