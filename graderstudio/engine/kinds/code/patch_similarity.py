"""`patch_similarity`: does the answer's patch make the same changes as the expected one?"""

import re

from rapidfuzz.distance import Indel

from graderstudio.common.wording import count, percent
from graderstudio.engine.code_blocks import fenced_code
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerComparison
from graderstudio.engine.kinds.checks.limits import require_alignable
from graderstudio.engine.results import Score

_FILE_HEADER = re.compile(r"^--- .*+\n\+\+\+ .*+", re.MULTILINE)
_CHANGED_LINE = re.compile(r"^[-+].*", re.MULTILINE)
_CODE_TOKEN = re.compile(r"\w+|\S")


class PatchSimilarity(AnswerComparison):
    title = "Similar patch"
    summary = "The answer's diff adds and removes much the same code as the expected diff."
    starter = {"pass_threshold": 0.8}

    def score(self, grading: Grading) -> Score:
        return self.best_score(grading.row, _compare)


def _compare(answer: str, reference: str) -> Score:
    answer_lines = _changed_lines(answer)
    expected_lines = _changed_lines(reference)
    if not expected_lines:
        message = "The expected answer isn't a patch: none of its lines starts with + or -."
        raise GradingError(ErrorKind.BAD_DATA, message)
    if not answer_lines:
        return Score(0.0, "The answer isn't a patch: none of its lines starts with + or -.")
    share = _similarity(_tokens(answer_lines), _tokens(expected_lines))
    reason = (
        f"The answer's changes are {percent(share)} like the expected ones. "
        f"It changes {count(len(answer_lines), 'line')}, "
        f"and the expected patch {len(expected_lines):,}."
    )
    return Score(share, reason)


def _changed_lines(text: str) -> list[str]:
    """The lines that a patch adds or removes, with their signs.

    Headers and unchanged lines are left out: they would make any two patches of a file alike.
    """
    # A fence inside a bare patch belongs to the file that is being patched.
    is_bare_patch = text.startswith(("diff ", "--- ", "@@ "))
    blocks = [] if is_bare_patch else fenced_code(text, ("diff", "patch"))
    patch = "\n".join(blocks) if blocks else text
    return _CHANGED_LINE.findall(_FILE_HEADER.sub("", patch))


def _tokens(lines: list[str]) -> list[str]:
    """The lines' tokens, each with its line's sign, so that adding one isn't like removing it."""
    signed_tokens = []
    for line in lines:
        sign = line[0]
        tokens = _CODE_TOKEN.findall(line[1:]) or [""]  # A blank line counts as one token.
        for token in tokens:
            signed_tokens.append(sign + token)
    return signed_tokens


def _similarity(first: list[str], second: list[str]) -> float:
    require_alignable(first, second)
    return Indel.similarity(first, second) / (len(first) + len(second))
