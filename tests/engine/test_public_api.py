"""The engine as a program uses it: in a process of its own, with no Django."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import jsonschema
import pytest

from graderstudio.engine import DefinitionError, Grader
from graderstudio.engine.forms import starter
from graderstudio.engine.kinds import KINDS
from graderstudio.engine.schema import definition_schema
from tests.support.making import CONTAINS

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "word_count_kind"


def test_grading_a_row():
    result = Grader(CONTAINS).grade({"expected": "Paris"}, "It is Paris.")
    assert result.status == "scored"
    assert result.score == 1
    assert result.passed is True


def test_a_bad_definition_is_refused():
    with pytest.raises(DefinitionError):
        Grader({"type": "string_check"})


def test_a_package_adds_a_kind_through_its_entry_point(tmp_path):
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]
    points = project["entry-points"]
    info = tmp_path / "word_count_kind-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: word-count-kind\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "".join(
            f"[{group}]\n{name} = {place}\n"
            for group in points
            for name, place in points[group].items()
        )
    )
    program = """
import sys
from graderstudio.engine import Grader
print(Grader({"type": "word_count", "most": 2}).grade(sample="one two three").reason, "django" in sys.modules)
"""
    env = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(EXAMPLE)])}
    done = subprocess.run([sys.executable, "-c", program], env=env, capture_output=True, text=True)
    assert done.stdout == "The answer has 3 words. False\n", done.stderr


def test_the_json_schema_takes_every_kind_and_refuses_a_mistake():
    validator = jsonschema.Draft202012Validator(definition_schema())
    refused = [kind for kind in KINDS if not validator.is_valid(starter(kind))]
    assert refused == ["trained"]  # Only training can start one.
    assert not validator.is_valid(CONTAINS | {"operation": "has"})
