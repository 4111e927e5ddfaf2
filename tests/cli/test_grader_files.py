import json

import pytest

from graderstudio.cli.grader_files import read_grader_files, read_suites
from graderstudio.common.errors import RefusedError
from tests.support.importing import EVAL, HARNESS, PROMPTFOO
from tests.support.making import CONTAINS


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "graders").write_text(text, encoding="utf-8")
        return tmp_path / "graders"

    return write


def test_an_eval_is_read_without_warnings_of_the_servers_keys(file):
    reported = []
    header, definitions = read_grader_files([file(json.dumps(EVAL))], reported.append)
    assert header.name == "Capitals"
    assert definitions == [CONTAINS]
    assert not any("warning" in line for line in reported)


def test_other_rows_get_the_assertions_that_every_test_shares(file):
    reported = []
    _, definitions = read_grader_files([file(PROMPTFOO)], reported.append)
    assert [each["name"] for each in definitions] == ["not-icontains"]
    assert "not carried over: Assertions of single tests" in reported[0]


def test_an_unknown_kind_stops_a_command_that_ci_relies_on(file):
    reported = []
    with pytest.raises(RefusedError, match="can't be run"):
        read_grader_files([file(HARNESS)], reported.append)
    assert ":11: error" in reported[-1]


def test_several_evals_can_be_checked_but_not_run_as_one(file):
    path = file(json.dumps([EVAL, EVAL]))
    assert len(read_suites(path, print)) == 2
    with pytest.raises(RefusedError, match="holds 2 suites"):
        read_grader_files([path], print)
