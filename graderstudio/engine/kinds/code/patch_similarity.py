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
        return self.best(grading.row, _compare)


def _compare(answer: str, reference: str) -> Score:
    ours, theirs = _changed_lines(answer), _changed_lines(reference)
    if not theirs:
        message = "The expected answer isn't a patch: none of its lines starts with + or -."
        raise GradingError(ErrorKind.BAD_DATA, message)
    if not ours:
        return Score(0.0, "The answer isn't a patch: none of its lines starts with + or -.")
    share = _similarity(_tokens(ours), _tokens(theirs))
    reason = (
        f"The answer's changes are {percent(share)} like the expected ones. "
        f"It changes {count(len(ours), 'line')}, and the expected patch {len(theirs):,}."
    )
    return Score(share, reason)


def _changed_lines(text: str) -> list[str]:
    """Headers and unchanged lines are left out: they'd make any two patches of a file alike."""
    is_bare = text.startswith(("diff ", "--- ", "@@ "))
    blocks = [] if is_bare else fenced_code(text, ("diff", "patch"))
    return _CHANGED_LINE.findall(_FILE_HEADER.sub("", "\n".join(blocks or [text])))


def _tokens(lines: list[str]) -> list[str]:
    """Each carries its line's sign, so that adding a word isn't like removing it."""
    return [line[0] + token for line in lines for token in _CODE_TOKEN.findall(line[1:]) or [""]]


def _similarity(ours: list[str], theirs: list[str]) -> float:
    require_alignable(ours, theirs)
    return Indel.similarity(ours, theirs) / (len(ours) + len(theirs))
