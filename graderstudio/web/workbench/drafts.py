"""What the workbench holds at one moment: the text being edited, and the row to try it on."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import QueryDict

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.groups import working_rows
from graderstudio.datasets.labels.answers import Answers
from graderstudio.datasets.models import Dataset, Question
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.problems import Problem
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.variables import Variable, column_variable
from graderstudio.engine.validation import parse_spec
from graderstudio.formats.errors import FileError
from graderstudio.formats.graders.definitions import parse_document
from graderstudio.graders.documents import Checked, Finding, check_document
from graderstudio.graders.models import Grader
from graderstudio.reports.questions import question_of_grader
from graderstudio.runs.graded_columns import answer_column_of
from graderstudio.web.display.plain_words import variable_in_words
from graderstudio.web.http import number_in

_ROLE_VARIABLES = {
    "output": Variable("sample", ("output_text",)),
    "input": Variable("input"),
    "reference": Variable("expected"),
    "context": Variable("context"),
}


@dataclass(frozen=True)
class Draft:
    """The fields that the workbench posts, read when they are first needed."""

    data: QueryDict

    @cached_property
    def checked(self) -> Checked:
        try:
            checked = check_document(parse_document(self.data.get("text", "")))
        except FileError as error:
            return _unreadable(str(error), error.line or 1)
        if len(checked.definitions) > 1:
            return _unreadable(
                "This holds several graders. Add them under New grader, “Paste or upload”.", 1
            )
        return checked

    @property
    def definition(self) -> dict[str, Any] | None:
        """Whatever could be read, valid or not, so that the form can show it."""
        return next(iter(self.checked.definitions), None)

    def valid_definition(self) -> dict[str, Any]:
        if errors := self.checked.errors:
            raise RefusedError(f"Fix this first: {errors[0].problem.message}")
        return self.checked.definitions[0]

    def spec(self) -> Spec:
        return parse_spec(self.valid_definition())

    @cached_property
    def grader(self) -> Grader | None:
        return Grader.objects.filter(pk=number_in(self.data, "grader")).first()

    @cached_property
    def dataset(self) -> Dataset | None:
        return Dataset.objects.ready().filter(pk=number_in(self.data, "dataset")).first()

    def chosen_dataset(self) -> Dataset:
        if self.dataset is None:
            raise RefusedError("Add a dataset first, so that there are rows to try this on.")
        return self.dataset

    @property
    def roles(self) -> dict[str, str]:
        return roles_asked_for(self.dataset, self.data)

    @cached_property
    def answers(self) -> Answers:
        """The answers that the draft grades, as they stand."""
        dataset = self.chosen_dataset()
        return Answers.latest(dataset, answer_column_of(self.spec(), self.roles, {}, dataset))

    @cached_property
    def question(self) -> Question | None:
        """The question whose labels check this draft."""
        asked = number_in(self.data, "question")
        return question_of_grader(self.grader, self.chosen_dataset(), asked)

    @property
    def chosen_question(self) -> Question | None:
        """The question, if the person chose it and it isn't just the default."""
        if self.dataset and self.question and self.question.pk == number_in(self.data, "question"):
            return self.question
        return None

    @property
    def asked_position(self) -> int:
        return min(number_in(self.data, "row") or 1, self.chosen_dataset().row_count) - 1

    @cached_property
    def position(self) -> int:
        """The row asked for or, if that is held out, the nearest in the direction of travel."""
        rows = working_rows(self.chosen_dataset())
        if self.data.get("step") == "-1":
            index = rows.searchsorted(self.asked_position, "right") - 1
        else:
            index = rows.searchsorted(self.asked_position)
        return int(rows[min(max(int(index), 0), len(rows) - 1)])

    def row(self) -> RowView:
        dataset = self.chosen_dataset()
        return RowView(rows_by_position(dataset, [self.position])[self.position], self.roles)


def _unreadable(message: str, line: int) -> Checked:
    return Checked([], [Finding(Problem((), message), line)])


def roles_asked_for(dataset: Dataset | None, data: QueryDict) -> dict[str, str]:
    """Return the dataset's roles, with the column that `output` names as the answer."""
    if dataset is None:
        return {}
    column = data.get("output", "")
    return {**dataset.roles, "output": column} if column in dataset.columns else dataset.roles


def insertable_variables(
    dataset: Dataset | None, roles: Mapping[str, str]
) -> list[tuple[str, str]]:
    """Return each variable that a person can pick, with its label: the roles, then the columns."""
    columns = dataset.columns if dataset else []
    by_role = [
        (variable.placeholder, _with_column(variable, roles.get(role, "no column chosen")))
        for role, variable in _ROLE_VARIABLES.items()
    ]
    return [*by_role, *((column_variable(column).placeholder, column) for column in columns)]


def _with_column(variable: Variable, column: str) -> str:
    return f"{variable_in_words(variable).capitalize()} ({column})"
