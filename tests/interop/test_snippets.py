import json
import os
import subprocess
import sys

import pytest
import yaml

from graderstudio.graders.models import Grader
from graderstudio.interop.snippets import snippets
from tests.support.making import CONTAINS, RANK, make_dataset, make_grader

AWKWARD = """it's "$(echo no)" `x` \\ ${{ secrets.X }}\n# é: {0}"""
DEFINITION = CONTAINS | {"name": AWKWARD, "reference": "{{ expected }}"}


def code_for(origin):
    """Each snippet's code by its title, for a grader and a row full of awkward characters."""
    row = {"city": AWKWARD, "reply": AWKWARD}
    roles = {"reference": "city", "output": "reply"}
    grader = Grader.objects.get(pk=make_grader(DEFINITION).pk)
    return {each.title: each.code for each in snippets(grader, origin, row, roles)}


def test_every_snippet_grades_on_a_live_server(studio):
    token = studio.command("token").stdout.strip()
    studio.serve("--no-worker")
    code = studio.call(code_for, studio.url)

    def run(*command):
        env = os.environ | {"GRADERSTUDIO_TOKEN": token}
        return subprocess.run(command, env=env, cwd=studio.folder, capture_output=True, text=True)

    assert json.loads(run("bash", "-c", code["curl"]).stdout)["reward"] == 1
    assert run(sys.executable, "-c", code["Python"]).stdout == "1.0 []\n"

    (step,) = yaml.safe_load(code["CI"])
    assert code["CI"].count("${{") == 1
    example = json.loads(code["CI"].splitlines()[1].removeprefix("# Each line: "))

    def run_ci_step(row):
        (studio.folder / "answers.jsonl").write_text(json.dumps(row))
        return run(sys.executable, "-c", step["run"])

    passing = run_ci_step(example)
    assert passing.returncode == 0
    assert passing.stdout == "1 of 1 rows pass\n"

    failing = run_ci_step(example | {"model_sample": "No"})
    assert failing.returncode == 1
    assert failing.stdout == "0 of 1 rows pass\n"


@pytest.mark.parametrize(("definition", "has_download"), [(CONTAINS, True), (RANK, False)])
def test_the_share_tab_shows_a_real_row_and_the_download(editor, definition, has_download):
    grader = make_grader(definition)
    Grader.objects.update(dataset=make_dataset([{"expected": "Lima", "a": "Lima", "b": "Cusco"}]))
    page = editor.get(f"/graders/{grader.pk}/share/")
    assert "http://testserver/v1/fine_tuning/alpha/graders/run" in page.text
    assert "Lima" in page.text
    assert ("openai.json" in page.text) == has_download
