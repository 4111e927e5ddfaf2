"""The command itself, in a process of its own, on a new data folder."""

import csv
import json
import signal
import threading
from xml.etree import ElementTree

import pytest

from tests.support.making import CAPITALS, CONTAINS, FUZZY, JUDGE
from tests.support.model_server import failure
from tests.support.studio import wait_for


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "data.jsonl").write_text("".join(json.dumps(row) + "\n" for row in CAPITALS))
    for definition in (CONTAINS, FUZZY, JUDGE):
        (tmp_path / f"{definition['name']}.json").write_text(json.dumps(definition))


def test_it_reports_rates_agreement_and_results(studio, tmp_path):
    done = studio.command(
        *("run", "data.jsonl", "-g", "contains.json", "-g", "fuzzy.json", "--json"),
        *("--results", "out.jsonl", "--junit", "out.xml", "--min-pass-rate", "0.6"),
    )
    assert done.returncode == 1, done.stderr
    report = json.loads(done.stdout)
    contains = report["graders"]["contains"]
    assert report["rows"] == 5
    assert contains["passed"] == 3
    assert contains["pass_rate"] == 0.6
    assert contains["ci"] == pytest.approx([0.2307, 0.8824], abs=1e-4)
    assert contains["agreement"]["kappa"] == pytest.approx(1 / 6)

    lines = [json.loads(line) for line in (tmp_path / "out.jsonl").read_text().splitlines()]
    assert [line["row"] for line in lines] == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4]
    assert lines[0] == {
        "row": 0, "grader": "contains", "status": "scored", "score": 1.0, "passed": True,
        "reason": "The answer contains “Paris”.", "error": None,
    }  # fmt: skip
    suites = ElementTree.parse(tmp_path / "out.xml").getroot()
    assert [len(suite.findall("*/failure")) for suite in suites] == [2, 4]


def test_ungraded_rows_outrank_a_missed_rate(studio, model_server, tmp_path):
    model_server.respond = lambda request: "hmm" if "Oslo" in request.prompt else "0"
    options = ("--min-pass-rate", "1", "--results", "o.csv")
    arguments = ("run", "data.jsonl", "-g", "judge.json", *options)
    done = studio.command(*arguments, OPENAI_BASE_URL=model_server.url)
    assert done.returncode == 3
    assert "0% of 4 graded, 1 not graded" in done.stdout
    last = list(csv.DictReader((tmp_path / "o.csv").read_text("utf-8-sig").splitlines()))[-1]
    assert last["status"] == "error"
    assert last["score"] == ""
    assert last["passed"] == ""

    model_server.respond = lambda request: failure(402, "Insufficient credits")
    paused = studio.command(*arguments, "--json", "--no-cache", OPENAI_BASE_URL=model_server.url)
    figures = json.loads(paused.stdout)["graders"]["judge"]
    assert paused.returncode == 3
    assert figures["errors"] == 5
    assert figures["pass_rate"] is None
    assert paused.stderr.count("Insufficient credits") == 1


def test_a_bad_call_names_its_cause_and_exits_with_2(studio, tmp_path):
    (tmp_path / "bad.yaml").write_text("graders:\n  - type: string_check\n    operation: has\n")
    valid_run = ("run", "data.jsonl", "-g", "contains.json")
    calls = {
        ("run", "nowhere.csv", "-g", "contains.json"): "nowhere.csv",
        (*valid_run, "--output-column", "reply"): "“reply”",
        (*valid_run, "--results", "out.txt"): ".jsonl, .csv or .xlsx",
        ("validate", "bad.yaml"): "bad.yaml:3: error: operation: “has” isn't a choice",
        ("grade",): "no command called 'grade'",
    }
    for arguments, cause in calls.items():
        done = studio.command(*arguments)
        assert done.returncode == 2, arguments
        assert done.stdout == "", arguments
        assert cause in done.stderr
        assert "Traceback" not in done.stderr
    assert studio.command("validate", "contains.json").returncode == 0


def test_ineffective_settings_and_a_file_that_cannot_be_written_are_named(studio, tmp_path):
    suite = {"required_pass_rate": 0.9, "mappings": {"has": {}}, "graders": [CONTAINS]}
    (tmp_path / "suite.json").write_text(json.dumps(suite))
    (tmp_path / "out.csv").symlink_to(tmp_path / "gone" / "out.csv")
    done = studio.command("run", "data.jsonl", "-g", "suite.json", "--results", "out.csv")
    assert "“required_pass_rate” has no effect" in done.stderr
    assert "The mapping for “has” has no effect" in done.stderr
    assert done.returncode == 2
    assert "out.csv can't be written" in done.stderr


def test_an_interrupt_exits_with_130_without_waiting_for_the_model(studio, model_server):
    released = threading.Event()
    model_server.respond = lambda request: str(int(released.wait(60)))
    process = studio.start(
        "run", "data.jsonl", "-g", "judge.json", OPENAI_BASE_URL=model_server.url
    )
    wait_for(lambda: model_server.requests)
    process.send_signal(signal.SIGINT)
    assert process.wait(30) == 130
    released.set()
    assert "Traceback" not in studio.logs()
