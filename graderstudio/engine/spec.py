"""The base of every grader kind: a pydantic model of its definition, and a way to score."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from graderstudio.common.wording import figure
from graderstudio.engine.grading import Grading
from graderstudio.engine.models import ChatRequest
from graderstudio.engine.results import Score
from graderstudio.engine.templating.previews import Section, preview_section
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template
from graderstudio.engine.templating.variables import Variable

Path = tuple[str | int, ...]
"""Where something stands in a definition."""


@dataclass(frozen=True, eq=False)
class Ui:
    """How a field looks in the form, where its type doesn't say enough."""

    widget: str = ""
    order: int = 0
    advanced: bool = False
    placeholder: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The values to offer, with their labels."""
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """The neighbouring fields that choosing a value also sets."""
    only_if: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    """The values that other fields must have for this one to matter."""
    grows_if: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    """The values that other fields must have before members can be added, removed or renamed."""
    noun: str = ""
    """What one member of a list is called."""


def _rising(ends: list[float]) -> list[float]:
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError("A range is two numbers with the lower one first, such as [0, 1].")
    return ends


Range = Annotated[list[float], AfterValidator(_rising)]


class Part(BaseModel):
    """Any object in a definition. Unknown keys are kept, and validation warns of them."""

    model_config = ConfigDict(
        extra="allow", frozen=True, allow_inf_nan=False, validate_default=True, defer_build=True
    )


class Spec(Part):
    title: ClassVar[str]
    """The kind's name for people."""
    summary: ClassVar[str]
    """One sentence on when to choose it."""
    starter: ClassVar[dict[str, Any]] = {}
    """The fields that a new grader of this kind opens with."""

    type: str
    name: Annotated[str | None, Ui(order=-1)] = Field(None, title="Name", max_length=200)
    pass_threshold: Annotated[float | None, Ui(order=1)] = Field(
        None,
        title="Pass mark",
        description="A row passes at this score or more. If empty, the middle of the range.",
    )
    required_pass_rate: Annotated[float | None, Ui(order=9, advanced=True)] = Field(
        None,
        ge=0,
        le=1,
        title="Required pass rate",
        description="A run fails if a smaller share of its rows pass: 0.9 is 90%.",
    )
    # matchspec's `threshold` is both the pass mark and the required pass rate.
    threshold: Annotated[float | None, Ui("hidden")] = Field(None, ge=0, le=1)
    weight: Annotated[float | None, Ui("hidden")] = Field(None, ge=0)

    @abstractmethod
    def score(self, grading: Grading) -> Score:
        """Score one row, or raise one of the engine's errors."""

    @property
    def score_range(self) -> tuple[float, float]:
        """The lowest and the highest score."""
        return 0.0, 1.0

    @property
    def stated_pass_mark(self) -> float | None:
        """The pass mark that the definition sets, if it sets one.

        `threshold` is a share of the range: taken as a score, 0.8 would pass all of 1 to 5.
        """
        if self.pass_threshold is not None or self.threshold is None:
            return self.pass_threshold
        low, high = self.score_range
        return round(low + self.threshold * (high - low), 12)

    @property
    def required_rate(self) -> float | None:
        """The share of rows that must pass for a run to pass, if the definition sets one."""
        return self.threshold if self.required_pass_rate is None else self.required_pass_rate

    @property
    def pass_mark(self) -> float:
        """The score at which a row passes: the stated one, or else the middle of the range."""
        stated = self.stated_pass_mark
        return sum(self.score_range) / 2 if stated is None else stated

    @property
    def is_yes_or_no(self) -> bool:
        """Whether every score is one end of the range or the other."""
        return False

    @property
    def ranks(self) -> bool:
        """Whether it puts its `candidates` in order, where other graders score one answer."""
        return False

    @property
    def models(self) -> list[tuple[str, str]]:
        """The connection and model of each call that grading one row makes."""
        return []

    @property
    def embeds(self) -> list[tuple[str, str]]:
        """The connection and model of each embedding model that it uses."""
        return []

    @property
    def is_quick(self) -> bool:
        """Whether it needs nothing but this process."""
        return not (self.models or self.embeds or self.runs_code)

    @property
    def runs_code(self) -> bool:
        """Whether it needs the sandbox."""
        return False

    def first_request(self, row: RowView) -> ChatRequest | None:
        """Return what it will first ask a model about a row, if that is known without grading."""
        return None

    def variables(self) -> list[Variable]:
        """Return the variables that its templates read, in order and without repeats."""
        variables: list[Variable] = []
        for _, _, value in walk(self):
            if isinstance(value, Template):
                variables += value.variables
        return list(dict.fromkeys(variables))

    def preview(self, row: RowView) -> list[Section]:
        """Return what this grader reads from a row. It costs nothing and never fails."""
        return [
            preview_section(title, value, row)
            for _, title, value in walk(self)
            if isinstance(value, Template) and value
        ]

    def warnings(self) -> Iterator[tuple[Path, str]]:
        """Yield the path and a message for each setting that is allowed but probably not meant."""
        low, high = self.score_range
        if not low < self.pass_mark <= high:
            outcome = "no row can pass" if self.pass_mark > high else "every row passes"
            message = (
                f"Scores run from {figure(low)} to {figure(high)}, "
                f"so with a pass mark of {figure(self.pass_mark)} {outcome}."
            )
            yield ("pass_threshold",), message


def walk(value: Any, path: Path = (), title: str = "") -> Iterator[tuple[Path, str, Any]]:
    """Yield the path, the field's title and the value of everything in a spec, the spec first."""
    yield path, title, value
    if isinstance(value, Part):
        for name, info in type(value).model_fields.items():
            yield from walk(getattr(value, name), (*path, name), info.title or name)
    elif isinstance(value, list | tuple | dict):
        members = value.items() if isinstance(value, dict) else enumerate(value)
        for key, member in members:
            yield from walk(member, (*path, key), title)
