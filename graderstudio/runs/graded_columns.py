"""Works out which of a dataset's columns a grader reads, once its mapping is followed."""

from collections.abc import Iterable, Mapping

from graderstudio.datasets.models import Dataset
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import follow_mapping, parse_mapping
from graderstudio.engine.templating.variables import ROLE_VARIABLES, Variable

ANSWER = Variable("sample", ("output_text",))


def answer_column_of(
    spec: Spec, roles: Mapping[str, str], mapping: Mapping[str, str], dataset: Dataset
) -> str:
    """Return the column of answers that a grader grades. A ranking has none, but candidates."""
    if spec.ranks:
        return ""
    parsed = parse_mapping(mapping)
    variables = list(spec.variables())
    reads_the_answer = any(variable.root in ("sample", "output") for variable in variables)
    if not reads_the_answer:
        # It may name an answer column outright, and then grades that whatever the run's roles say.
        for usual in (roles.get("output"), dataset.answer_column):
            for variable in variables:
                if usual and variable.root == "item" and _column(variable, roles, dataset) == usual:
                    return _column(follow_mapping(variable, parsed), roles, dataset)
    return _column(follow_mapping(ANSWER, parsed), roles, dataset)


def columns_read(
    variables: Iterable[Variable],
    roles: Mapping[str, str],
    mapping: Mapping[str, str],
    dataset: Dataset,
) -> set[str]:
    """Return the dataset's columns that some variables read."""
    parsed = parse_mapping(mapping)
    sources = (follow_mapping(variable, parsed) for variable in variables)
    return {_column(source, roles, dataset) for source in sources}.intersection(dataset.columns)


def _column(source: Variable, roles: Mapping[str, str], dataset: Dataset) -> str:
    """Return the column that a variable reads, which only a mapper may supply. It may be blank."""
    if source.root == "sample":
        return roles.get("output", "")
    if source.root != "item":
        return roles.get(ROLE_VARIABLES[source.root], "")
    if not source.steps:
        return ""
    name = str(source.steps[0])
    flattened = ".".join(map(str, source.steps))
    columns: list[str] = dataset.columns
    by_folded_name = {column.strip().casefold(): column for column in columns}
    for each in (name, flattened):
        if each in columns:
            return each
        if each.casefold() in by_folded_name:
            return by_folded_name[each.casefold()]
    return name
