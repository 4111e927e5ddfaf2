import json
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from typing import Any

from tqdm import tqdm

from graderstudio.cli.base import StudioCommand, interrupt_on_signals
from graderstudio.cli.data_files import add_data_arguments, import_data
from graderstudio.coaching.training.job import plan_training, train
from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text
from graderstudio.common.wording import count, percent, quote
from graderstudio.datasets.importing import find_column
from graderstudio.datasets.labels.questions import main_question
from graderstudio.datasets.models import Dataset
from graderstudio.engine.errors import BlockedError
from graderstudio.graders.models import Grader, Version
from graderstudio.graders.services import adopt_definition
from graderstudio.runs.models import Job
from graderstudio.worker.jobs import JobContext
from graderstudio.worker.resources import Resources, open_resources

MAX_NAME_LENGTH = 200
_DIRECTION_SIGNS = {1: "+", 0: "±", -1: "-"}


class Command(StudioCommand):
    help = (
        "Train a small grader on a file's labels, measure it on held-out rows and save it. Needs "
        "no server and no key. Exits with 2 for a bad call or too few labels."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--name", required=True, type=_name, help="what to call the grader")
        add("--json", action="store_true", help="print one JSON object in place of the report")
        add(
            "--reference-separator",
            metavar="TEXT",
            help="what stands between several right answers, or '' for nothing; otherwise detected",
        )
        add(
            "--candidate-columns",
            nargs=2,
            default=[],
            metavar=("A", "B"),
            help="the two answers that A-or-B labels compare; otherwise guessed",
        )
        add("--no-embeddings", action="store_true", help="use wording alone, and download nothing")
        add_data_arguments(parser)

    def handle(self, **options: Any) -> None:
        interrupt_on_signals()
        dataset = import_data(options)
        try:
            result = _train(_plan(dataset, options))
        except BaseException:
            dataset.delete()
            raise
        version = adopt_definition(definition=result["definition"])
        Grader.objects.filter(pk=version.grader_id).update(dataset=dataset)
        for note in [*dataset.notes, *result["notes"]]:
            self.stderr.write(note)
        if options["json"]:
            self.stdout.write(json.dumps(_summary(version, result), allow_nan=False))
        else:
            self.stdout.write("\n".join(_report(version, result)))


def _name(text: str) -> str:
    name = text.strip()
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise ArgumentTypeError(f"must have from 1 to {MAX_NAME_LENGTH} characters")
    return storable_text(name)


def _plan(dataset: Dataset, options: dict[str, Any]) -> Job:
    question = main_question(dataset)
    if question is None:
        raise RefusedError("No column holds labels to learn from. Name one with --label-column.")
    return plan_training(
        question=question,
        name=options["name"],
        separator=options["reference_separator"],
        candidates=[find_column(name, dataset.columns) for name in options["candidate_columns"]],
        use_embeddings=not options["no_embeddings"],
    )


class _TerminalJobContext(JobContext):
    """Shows a job's progress on a bar. The job is never stored, so no worker takes it up."""

    def __init__(self, job: Job, resources: Resources, bar: tqdm) -> None:
        super().__init__(job, resources, lambda: False)
        self._bar = bar

    def tick(self) -> None:
        bar = self._bar
        job = self.job
        is_new_step = bar.total != job.total or bar.n > job.done
        if is_new_step:
            bar.reset(job.total)
        bar.set_description_str(self.resources.embeddings.activity or job.step, refresh=False)
        bar.update(job.done - bar.n)


def _train(job: Job) -> dict[str, Any]:
    with open_resources() as resources, tqdm(unit=" rows", disable=None, leave=False) as bar:
        try:
            return train(_TerminalJobContext(job, resources, bar))
        except BlockedError as error:
            raise RefusedError(f"{error} Or train with --no-embeddings.") from None


def _summary(version: Version, result: dict[str, Any]) -> dict[str, Any]:
    """Return the object that --json prints."""
    baseline = result["baseline"]
    return {
        "grader_id": str(version.grader_id),
        "version": version.number,
        "trained_on": result["trained_on"],
        "test": result["test"],
        "baseline": {"name": baseline["name"], "test": baseline["test"]},
        "features": result["features"],
        "notes": result["notes"],
        "definition": result["definition"],
    }


def _report(version: Version, result: dict[str, Any]) -> Iterator[str]:
    name = quote(version.grader.name)
    baseline = result["baseline"]
    yield f"Saved {name} v{version.number}, trained on {count(result['trained_on'], 'row')}."
    yield f"\nOn {count(result['test']['n'], 'held-out row')}"
    yield f"  This grader: {_format_figures(result['figures'])}"
    yield f"  {baseline['name']}: {_format_figures(baseline['figures'])}"
    yield f"  {result['verdict']}\n\nWhat matters most"
    for feature in result["features"]:
        sign = _DIRECTION_SIGNS[feature["direction"]]
        yield f"  {sign} {feature['words']} ({percent(feature['share'])})"


def _format_figures(figures: dict[str, Any]) -> str:
    """Return text such as "kappa 0.500, accuracy 0.750"."""
    parts = []
    for name, figure in figures.items():
        value = "undefined" if figure["value"] is None else f"{figure['value']:.3f}"
        parts.append(f"{name} {value}")
    return ", ".join(parts)
