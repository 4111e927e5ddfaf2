"""`number_match`: are the expected numbers in the answer, within a tolerance?"""

import re
from bisect import bisect_left
from decimal import MAX_EMAX, Decimal, localcontext
from typing import Annotated, Literal

from pydantic import Field

from graderstudio.common.wording import count, quote
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerComparison, quote_some
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui

PLACES = {"anywhere": "Each expected number, anywhere in it", "last": "Only its last number"}

# A dash straight after a word or a number is a hyphen, as in 10-20, and no minus sign.
_NUMBER = re.compile(
    r"""(?P<minus> (?<![A-Za-z\d%)-]) [-−] [$€£¥]? )?
        (?P<digits> (?: \d{1,3} (?: [,\u00a0\u202f] \d{3} (?!\d) )++ | \d++ ) (?: \.\d++ )?
                  | (?<![\w.]) \.\d++ )
        (?P<exponent> [eE] [-+]? \d{1,3} (?!\w) )?
    """,
    re.VERBOSE,
)
# A spreadsheet or JSON gives 3,5 as 3.5. Only a point before three digits can mark thousands.
_STORED_DECIMAL = re.compile(r"-?(?![1-9]\d{0,2}\.\d{3}\Z)\d+\.\d+")
_SWAP_MARKS = str.maketrans(".,", ",.")
_NO_GROUPING = str.maketrans("", "", ",\u00a0\u202f")


class NumberMatch(AnswerComparison):
    title = "Numbers"
    summary = "The answer gives the expected numbers, exactly or closely enough."
    starter = {"tolerance": 0.01, "pass_threshold": 1}

    look_at: Annotated[Literal["anywhere", "last"], Ui(choices=PLACES)] = Field(
        "anywhere",
        title="In the answer, look for",
        description="The score is the share of the expected numbers that are found.",
    )
    tolerance: float = Field(
        0, ge=0, title="May be off by", description="With 0.5, 9.5 to 10.5 all count as 10."
    )
    tolerance_percent: float = Field(
        0,
        ge=0,
        title="Or by this percentage",
        description="With 5, 95 to 105 all count as 100. The wider of the two applies.",
    )
    decimal_comma: Annotated[bool, Ui(advanced=True)] = Field(
        False, title="Numbers are written like 1.234,5"
    )

    @property
    def is_yes_or_no(self) -> bool:
        return self.look_at == "last"

    def score(self, grading: Grading) -> Score:
        with localcontext(prec=100, Emax=MAX_EMAX):
            return self.best_score(grading.row, self._compare)

    def _compare(self, answer: str, reference: str) -> Score:
        actual = sorted(self._numbers(answer))
        expected = self._numbers(reference)
        if not expected:
            message = f"The expected answer {quote(reference)} has no number. Write it in digits."
            raise GradingError(ErrorKind.BAD_DATA, message)
        missing = [str(number) for number in expected if not self._is_among(number, actual)]
        share_found = (len(expected) - len(missing)) / len(expected)
        return Score(share_found, self._explain(actual, expected, missing))

    def _numbers(self, text: str) -> list[Decimal]:
        """The numbers in a text, or only its last one.

        They are Decimals, because floats would put 1.1 more than 0.1 away from 1.
        """
        if self.decimal_comma and not _STORED_DECIMAL.fullmatch(text):
            text = text.translate(_SWAP_MARKS)
        matches = _NUMBER.findall(text)
        if self.look_at == "last":
            matches = matches[-1:]
        numbers = []
        for minus, digits, exponent in matches:
            sign = "-" if minus else ""
            numbers.append(Decimal(sign + digits.translate(_NO_GROUPING) + exponent))
        return numbers

    def _is_among(self, number: Decimal, ascending: list[Decimal]) -> bool:
        """Whether any of the sorted numbers is within the tolerance of this one."""
        relative_tolerance = abs(number) * Decimal(str(self.tolerance_percent)) / 100
        tolerance = max(Decimal(str(self.tolerance)), relative_tolerance)
        index = bisect_left(ascending, number)
        neighbours = ascending[max(index - 1, 0) : index + 1]
        return any(abs(neighbour - number) <= tolerance for neighbour in neighbours)

    def _explain(self, actual: list[Decimal], expected: list[Decimal], missing: list[str]) -> str:
        if not actual:
            return "The answer has no number written in digits."
        if self.look_at == "last":
            last = quote(str(actual[0]))
            verb = "doesn't match" if missing else "matches"
            return f"The answer's last number, {last}, {verb} {quote(str(expected[0]))}."
        found = len(expected) - len(missing)
        reason = f"The answer has {found:,} of {count(len(expected), 'expected number')}."
        if missing:
            reason += f" Nothing in it is close enough to {quote_some(missing, 'or')}."
        return reason
