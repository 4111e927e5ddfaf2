"""What a run would meet, found before it starts: missing columns, and the calls it would make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from graderstudio.connections.models import Connection
from graderstudio.connections.sandboxing import why_code_is_off
from graderstudio.connections.selectors import route, route_embedding
from graderstudio.engine.errors import AnswerFaultError, BlockedError, GradingError
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import RowView, parse_mapping
from graderstudio.engine.templating.variables import Variable
from graderstudio.providers.embeddings.local import is_downloaded
from graderstudio.runs.estimates import Estimate, estimate_grading
from graderstudio.runs.planning import Choice

ROWS_CHECKED = 50


@dataclass(frozen=True)
class MissingVariable:
    """A variable that the data doesn't supply as it stands."""

    variable: str
    message: str
    is_everywhere: bool
    """No checked row has it, so without a mapping the grader can't run."""
    source: str
    """What it is mapped to, if anything."""


@dataclass(frozen=True)
class Preflight:
    choice: Choice
    gaps: list[MissingVariable]
    blocked: str
    estimate: Estimate

    @property
    def can_run(self) -> bool:
        return not self.blocked and not any(gap.is_everywhere for gap in self.gaps)


def run_preflight(
    choice: Choice,
    *,
    items: Sequence[Mapping[str, Any]],
    roles: Mapping[str, str],
    row_count: int,
    connections: Sequence[Connection],
) -> Preflight:
    spec, mapping = choice.spec, parse_mapping(choice.mapping)
    rows = [RowView(item, roles, mapping) for item in items]
    gaps = [_gap(variable, rows, choice.mapping) for variable in sources_of(spec)]
    return Preflight(
        choice=choice,
        gaps=[gap for gap in gaps if gap.message or gap.source],
        blocked=why_blocked(spec, connections),
        estimate=estimate_grading(spec, rows, row_count, connections),
    )


def why_blocked(spec: Spec, connections: Sequence[Connection]) -> str:
    try:
        for name, model in spec.models:
            route(connections, name, model)
    except BlockedError as error:
        return str(error)
    return why_code_is_off() if spec.runs_code else ""


def needs_download(spec: Spec, connections: Sequence[Connection]) -> bool:
    is_local = (route_embedding(connections, name, model)[0] is None for name, model in spec.embeds)
    return any(is_local) and not is_downloaded()


def sources_of(spec: Spec) -> list[Variable]:
    """Each variable cut back to the column that it starts from, which is what gets mapped."""
    sources = (
        Variable("sample", ("output_text",))
        if variable.root == "output" or variable.steps[:1] == ("output_json",)
        else Variable(
            variable.root, variable.steps[:1] if variable.root in ("item", "sample") else ()
        )
        for variable in spec.variables()
    )
    return list(dict.fromkeys(sources))


def _gap(
    variable: Variable, rows: Sequence[RowView], mapping: Mapping[str, str]
) -> MissingVariable:
    problems = [problem for row in rows if (problem := _problem(variable, row))]
    is_everywhere = len(problems) == len(rows)
    message = problems[0] if problems else ""
    if problems and not is_everywhere:
        message = f"{len(problems)} of the {len(rows)} rows checked lack it, and won't be graded."
    return MissingVariable(str(variable), message, is_everywhere, mapping.get(str(variable), ""))


def _problem(variable: Variable, row: RowView) -> str:
    try:
        row.read(variable)
    except GradingError as error:
        return str(error)
    except AnswerFaultError:
        pass
    return ""
