"""What a new installation opens with: support replies, four graders and a run of the free ones."""

from pathlib import Path

from graderstudio.datasets.importing import import_dataset
from graderstudio.datasets.models import Dataset
from graderstudio.engine.validation import parse_spec
from graderstudio.formats.graders.definitions import read_document
from graderstudio.formats.tables.reading import open_table
from graderstudio.graders.services import create_grader
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice, create_run
from graderstudio.worker.runner import grade_chunks

FOLDER = Path(__file__).parent
ROLES = {
    "id": "id",
    "input": "customer_message",
    "context": "policy",
    "output": "reply",
    "reference": "ideal_reply",
    "label": "model_label",
}
DESCRIPTION = (
    "A demo: made-up exchanges with an online shop. A language model wrote the rows and their "
    "labels, so the labels are model-labelled."
)


def install_demo() -> Run:
    dataset = _import_replies()
    versions = [
        create_grader(author=None, dataset=dataset, **entry)
        for entry in read_document(FOLDER / "graders.yaml").value
    ]
    free = [version for version in versions if not parse_spec(version.definition).models]
    run = create_run(
        dataset=dataset,
        choices=[Choice.of(version) for version in free],
        name="Demo: three simple graders",
        is_local=True,
    )
    grade_chunks(run)
    run.refresh_from_db()
    return run


def _import_replies() -> Dataset:
    table = open_table(FOLDER / "support_replies.csv")
    dataset = import_dataset(source=table, name="Support replies", roles=ROLES, guess=False)
    dataset.description, dataset.is_demo = DESCRIPTION, True
    dataset.save()
    dataset.questions.update(is_model_labelled=True)
    return dataset
