"""matchspec's harnesses. The model that one names is never called, and no command is run."""

from collections.abc import Iterator
from typing import Any

from graderstudio.common.wording import listing, quote
from graderstudio.formats.errors import FileError
from graderstudio.formats.graders.bundles import Bundle, Contents
from graderstudio.formats.graders.definitions import KeyPath, find_definitions

_SETTINGS = (
    "name", "description", "threshold", "pass_threshold", "required_pass_rate", "aggregator",
    "use_lower_bound", "mapper", "mappings",
)  # fmt: skip
_KNOWN_KEYS = {*_SETTINGS, "version", "dataset", "model", "graders", "thresholds"}
_ADD_ANSWERS = "Add its answers to the dataset as a column, or generate them here."


def read_harness(value: Any) -> Contents | None:
    """Read a matchspec harness, or return None if the value isn't one."""
    if not isinstance(value, dict) or "type" in value:
        return None
    if _is_project_file(value):
        raise FileError(
            "This is matchspec's project file, which only names its harnesses. Import each of them."
        )
    if "graders" not in value or not value.keys() & {"dataset", "model", "thresholds"}:
        return None
    dataset = value.get("dataset")
    thresholds = _thresholds(value)
    header = {key: value[key] for key in _SETTINGS if value.get(key) is not None}
    if "overall" in thresholds:
        header.setdefault("threshold", thresholds["overall"])
    found = find_definitions(value)
    bundle = Bundle(
        definitions=[(path, _with_threshold(each, thresholds)) for path, each in found],
        header={"name": "Imported harness"} | header,
        rows=_examples(dataset),
        dataset_file=dataset if isinstance(dataset, str) else "",
    )
    return Contents("a matchspec harness", [bundle], list(_left_out(value)))


def _is_project_file(value: dict[str, Any]) -> bool:
    suites = value.get("suites")
    if not isinstance(suites, list):
        return False
    return any(isinstance(suite, dict) and "harnesses" in suite for suite in suites)


def _thresholds(harness: dict[str, Any]) -> dict[str, Any]:
    thresholds = harness.get("thresholds") or {}
    if not isinstance(thresholds, dict):
        raise FileError("“thresholds” needs a name for each number, such as overall: 0.8.")
    return thresholds


def _with_threshold(definition: dict[str, Any], thresholds: dict[str, Any]) -> dict[str, Any]:
    """The definition with the threshold that is listed under its name, unless it has its own."""
    threshold = thresholds.get(str(definition.get("name")))
    return definition if threshold is None else {"threshold": threshold} | definition


def _examples(dataset: Any) -> list[tuple[KeyPath, Any]]:
    """The rows that are written in the harness itself, each with its path."""
    if dataset is None or isinstance(dataset, str):
        return []
    is_named = isinstance(dataset, dict)
    examples = dataset.get("examples") if is_named else dataset
    if not isinstance(examples, list):
        raise FileError("“dataset” must be a file's name, or hold a list called “examples”.")
    path = ("dataset", "examples") if is_named else ("dataset",)
    return [((*path, index), each) for index, each in enumerate(examples)]


def _left_out(harness: dict[str, Any]) -> Iterator[str]:
    model = harness.get("model")
    if isinstance(model, dict) and (model.get("type") == "command" or "command" in model):
        yield f"Its model is a command, which is never run here. {_ADD_ANSWERS}"
    elif model:
        yield f"Its model, which isn't called. {_ADD_ANSWERS}"
    if others := [quote(key) for key in harness if key not in _KNOWN_KEYS]:
        yield f"{listing(others)}: how models are called is set on each connection."
