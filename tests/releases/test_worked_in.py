"""An installation of 0.1.0 in which rows were labelled, edited, added and generated between runs.

`figures.json` is what that release's own pages showed. If this fails, mend the code.
"""

import json
import tarfile
from pathlib import Path
from unittest import mock

import pytest

from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.models import Dataset
from graderstudio.runs.costs import run_spending
from graderstudio.runs.models import Entry
from graderstudio.runs.planning import Choice, create_run
from tests.releases.figures import figures_on_pages
from tests.support.making import edit_cells, finish
from tests.support.studio import Studio

FOLDER = Path(__file__).parent / "worked_in" / "0.1.0"


def after_the_upgrade():
    figures = figures_on_pages()
    dataset = Dataset.objects.get(name="Cities")
    found = {
        "figures": figures,
        "revisions": [
            [each.kind, each.row_count, [change.column for change in each.changes.all()]]
            for each in dataset.revisions.all()
        ],
        "answer_columns": list(Entry.objects.values_list("answer_column", flat=True)),
        "graded_again": grade_again(dataset),
    }
    edit_cells(dataset, 4, output="Changed")
    question = dataset.questions.get(name="human_label")
    return found | {"outdated": load_consensus(question).outdated.tolist()}


def grade_again(dataset):
    """Repeat the second run's two judges, with any attempt to reach a model made to fail."""
    earlier = dataset.runs.order_by("pk")[1].entries[1:]
    run = create_run(dataset=dataset, choices=[Choice.of(entry.version) for entry in earlier])
    with mock.patch("socket.socket.connect", side_effect=OSError("No model may be called.")):
        finish(run)
    scores = [
        [list(entry.results.order_by("position").values_list("score")) for entry in entries]
        for entries in (earlier, run.entries)
    ]
    spent = run_spending(run)
    return {"same_scores": scores[0] == scores[1], "calls": spent.calls, "cached": spent.cache_hits}


def from_data_folder(folder):
    with tarfile.open(FOLDER / "home.tar.xz") as packed:
        packed.extractall(folder / "home", filter="data")
    return Studio(folder, embedded=True, GRADERSTUDIO_SECRET_KEY="").call(after_the_upgrade)


def from_backup(folder):
    with Studio(folder) as studio:
        restored = studio.command("restore", FOLDER / "studio.backup")
        assert restored.returncode == 0, restored.stderr
        return studio.call(after_the_upgrade)


@pytest.mark.parametrize("open_it", [from_data_folder, from_backup])
def test_it_opens_with_the_same_figures_and_its_cached_replies(open_it, tmp_path):
    found = open_it(tmp_path)
    expected = json.loads((FOLDER / "figures.json").read_text())
    # This run reads generated answers through a mapping. 0.1.0 left their cost off its page.
    expected["/runs/5/"] += " $0.72"
    assert found["figures"] == expected
    assert found["graded_again"] == {"same_scores": True, "calls": 0, "cached": 3 * 121}
    assert found["revisions"] == [
        ["import", 120, []],
        ["edit", 1, ["output", "human_label"]],
        ["edit", 1, ["output"]],
        ["edit", 1, ["input"]],
        ["edit", 1, ["human_label"]],
        ["edit", 1, ["b"]],
        ["add_rows", 1, []],
        ["add_column", 121, ["new", "new (error)"]],
    ]
    assert found["answer_columns"] == [*["output", "output", ""] * 2, "output", *["new"] * 3, ""]
    assert found["outdated"] == [4]
