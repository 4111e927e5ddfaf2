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
    """What the checks found for one grader."""

    choice: Choice
    missing: list[MissingVariable]
    blocked: str
    """Why the grader can't run on any data, or "" if it can."""
    estimate: Estimate

    @property
    def can_run(self) -> bool:
        return not self.blocked and not any(each.is_everywhere for each in self.missing)


def run_preflight(
    choice: Choice,
    *,
    items: Sequence[Mapping[str, Any]],
    roles: Mapping[str, str],
    row_count: int,
    connections: Sequence[Connection],
) -> Preflight:
    """Check a grader against `items`, a sample of the `row_count` rows that it would grade."""
    spec = choice.spec
    mapping = parse_mapping(choice.mapping)
    rows = [RowView(item, roles, mapping) for item in items]
    missing = [_check_variable(variable, rows, choice.mapping) for variable in sources_of(spec)]
    return Preflight(
        choice=choice,
        missing=[each for each in missing if each.message or each.source],
        blocked=why_blocked(spec, connections),
        estimate=estimate_grading(spec, rows, row_count, connections),
    )


def why_blocked(spec: Spec, connections: Sequence[Connection]) -> str:
    """Return why the grader can't run (it has no model, or code is off), or "" if it can."""
    try:
        for name, model in spec.models:
            route(connections, name, model)
    except BlockedError as error:
        return str(error)
    return why_code_is_off() if spec.runs_code else ""


def needs_download(spec: Spec, connections: Sequence[Connection]) -> bool:
    """Whether the grader uses the local embedding model, and that isn't downloaded yet."""
    routes = (route_embedding(connections, name, model) for name, model in spec.embeds)
    uses_local_model = any(connection is None for connection, _ in routes)
    return uses_local_model and not is_downloaded()


def sources_of(spec: Spec) -> list[Variable]:
    """Each variable cut back to the column that it starts from, which is what gets mapped."""
    return list(dict.fromkeys(_source_of(variable) for variable in spec.variables()))


def _source_of(variable: Variable) -> Variable:
    if variable.root == "output" or variable.steps[:1] == ("output_json",):
        return Variable("sample", ("output_text",))
    if variable.root in ("item", "sample"):
        return Variable(variable.root, variable.steps[:1])
    return Variable(variable.root)


def _check_variable(
    variable: Variable, rows: Sequence[RowView], mapping: Mapping[str, str]
) -> MissingVariable:
    """Try to read the variable in each row. The message is empty if every row has it."""
    errors = (_read_error(variable, row) for row in rows)
    problems = [error for error in errors if error]
    is_everywhere = len(problems) == len(rows)
    if not problems:
        message = ""
    elif is_everywhere:
        message = problems[0]
    else:
        message = f"{len(problems)} of the {len(rows)} rows checked lack it, and won't be graded."
    return MissingVariable(str(variable), message, is_everywhere, mapping.get(str(variable), ""))


def _read_error(variable: Variable, row: RowView) -> str:
    try:
        row.read(variable)
    except GradingError as error:
        return str(error)
    except AnswerFaultError:
        pass  # The answer is at fault, which is for the grader to score: no data is missing.
    return ""
