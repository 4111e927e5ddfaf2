"""`number_match`: are the expected numbers in the answer, within a tolerance?"""

import re
from bisect import bisect_left
from decimal import MAX_EMAX, Decimal, localcontext
from typing import Annotated, Literal

from pydantic import Field

from graderstudio.common.wording import count, quote
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerComparison, some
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
            return self.best(grading.row, self._compare)

    def _compare(self, answer: str, reference: str) -> Score:
        given, wanted = sorted(self._numbers(answer)), self._numbers(reference)
        if not wanted:
            message = f"The expected answer {quote(reference)} has no number. Write it in digits."
            raise GradingError(ErrorKind.BAD_DATA, message)
        missing = [str(number) for number in wanted if not self._is_among(number, given)]
        return Score(
            (len(wanted) - len(missing)) / len(wanted), self._explain(given, wanted, missing)
        )

    def _numbers(self, text: str) -> list[Decimal]:
        """Decimals, as floats would put 1.1 more than 0.1 away from 1."""
        if self.decimal_comma and not _STORED_DECIMAL.fullmatch(text):
            text = text.translate(_SWAP_MARKS)
        matches = _NUMBER.findall(text)
        return [
            Decimal(("-" if minus else "") + digits.translate(_NO_GROUPING) + exponent)
            for minus, digits, exponent in (matches[-1:] if self.look_at == "last" else matches)
        ]

    def _is_among(self, number: Decimal, ascending: list[Decimal]) -> bool:
        relative = abs(number) * Decimal(str(self.tolerance_percent)) / 100
        slack = max(Decimal(str(self.tolerance)), relative)
        place = bisect_left(ascending, number)
        neighbours = ascending[max(place - 1, 0) : place + 1]
        return any(abs(neighbour - number) <= slack for neighbour in neighbours)

    def _explain(self, given: list[Decimal], wanted: list[Decimal], missing: list[str]) -> str:
        if not given:
            return "The answer has no number written in digits."
        if self.look_at == "last":
            verb = "doesn't match" if missing else "matches"
            return (
                f"The answer's last number, {quote(str(given[0]))}, {verb} {quote(str(wanted[0]))}."
            )
        found = f"{len(wanted) - len(missing):,} of {count(len(wanted), 'expected number')}"
        lacking = f" Nothing in it is close enough to {some(missing, 'or')}." if missing else ""
        return f"The answer has {found}.{lacking}"
