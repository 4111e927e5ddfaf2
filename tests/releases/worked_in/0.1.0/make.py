"""Made the files beside it, and runs only with release 0.1.0.

Copy `tests/releases/figures.py` and this file into `tests/releases/` of a checkout of that release,
and there run `python -m tests.releases.make FOLDER`.
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import django


def populate():
    """Labels of every kind, then edits, an added row and a generated column between the runs."""
    from graderstudio.datasets.labelling import give_label, settle_label
    from graderstudio.runs.generation_prompts import Recipe

    from graderstudio.accounts.models import User
    from graderstudio.connections.models import Connection, Price
    from graderstudio.datasets.labels import import_labels
    from graderstudio.datasets.services import add_row, edit_row
    from graderstudio.graders.services import save_version
    from graderstudio.runs import generation, jobs
    from graderstudio.runs.planning import Choice, create_run
    from tests.support import installation, making
    from tests.support.model_server import ModelServer

    ada = User.objects.get(pk=installation.add_admin())
    rows = [
        {
            "input": f"Question {n}",
            "expected": f"city {n % 7}",
            "output": f"It is city {n % 7 if n % 3 else 9}" + "!" * (n % 5),
            "a": f"short {n}",
            "b": f"a longer one {n}",
            "human_label": "" if n % 4 == 1 else "pass" if n % 3 and n % 11 else "fail",
            "stars": 1 + n % 5 if n % 2 else n % 3 + 1,
        }
        for n in range(120)
    ]
    dataset = making.make_dataset(rows, name="Cities")
    main = dataset.questions.get()
    import_labels(dataset=dataset, name="Stars", columns=["stars"])
    pair = dataset.questions.create(name="Better?", kind="pair", candidates=["a", "b"])
    for n in range(12):
        give_label(
            question=pair, position=n, user=ada, value=[1, 0, 1, 0.5][n % 4], origin="random"
        )
        give_label(question=main, position=4 * n + 1, user=ada, value=n % 2, origin="picked")
    settle_label(question=main, position=0, user=ada, value=1)

    def edit(position, **cells):
        dataset.refresh_from_db()
        row = dataset.rows_at().get(position=position)
        edit_row(row=row, data=row.data | cells)

    def run(*versions, mapping=None, **roles):
        dataset.refresh_from_db()
        choices = [Choice.of(version, mapping=mapping or {}) for version in versions]
        making.finish(create_run(dataset=dataset, choices=choices, roles=dataset.roles | roles))

    def respond(asked):
        if "Which is better?" in asked.prompt:
            return (
                "[1, 2]" if asked.prompt.index("short") < asked.prompt.index("longer") else "[2, 1]"
            )
        if asked.prompt.startswith("Question"):
            return f"Surely city {int(asked.prompt.split()[1]) % 7}"
        return json.dumps(
            {"result": 0.1 if "9" in asked.prompt else 0.4 + asked.prompt.count("!") / 8}
        )

    with ModelServer(respond) as server:
        Connection.objects.create(
            name="Judge", base_url=server.url, default_model="judge", is_default=True
        )
        Price.objects.create(model="judge", prompt=100, cached=50, completion=1000)
        contains, judge, rank = (
            making.make_grader(each).latest for each in (making.CONTAINS, making.JUDGE, making.RANK)
        )
        run(contains, judge, rank)
        edit(3, output="It is city 3", human_label="pass")
        edit(6, output="It is city 6")
        edit(8, input="Question 8, reworded")
        edit(10, human_label="fail")
        edit(2, b="a longer one, edited")
        add_row(dataset=dataset, data=rows[2] | {"input": "Question 2 again"})
        run(contains, judge, rank)
        stricter = making.CONTAINS | {"reference": "{{ item.expected }}!"}
        run(save_version(grader=contains.grader, definition=stricter, author=ada))
        recipe = Recipe(column="new", messages=[{"content": "{{ item.input }}"}])
        jobs.do_job(generation.start_generation(dataset=dataset, recipe=recipe, created_by=ada).pk)
        run(contains, judge, output="new")
        run(contains, mapping={"sample.output_text": "item.new"})
    making.make_run(
        making.CONTAINS | {"name": "no roles", "input": "{{ item.x }}"}, dataset=_without_roles()
    )


def _without_roles():
    from tests.support import making

    rows = [
        {"x": row["output"], "expected": row["expected"], "label": row["human_label"]}
        for row in making.CAPITALS
    ]
    return making.make_dataset(rows, name="No answer column")


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.releases import figures, make, store
    from tests.support.studio import Studio

    folder = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        studio = Studio(Path(scratch), embedded=True, GRADERSTUDIO_SECRET_KEY="")
        studio.call(make.populate)
        shown = studio.call(figures.figures_on_pages)
        studio.command("backup", "studio.backup").check_returncode()
        shutil.copyfile(studio.folder / "studio.backup", folder / "studio.backup")
        store._pack(studio.folder / "home", folder / "home.tar.xz")
    (folder / "figures.json").write_text(json.dumps(shown, indent=1, ensure_ascii=False) + "\n")
