import json

from tests.support.training import lockers


def train(studio, tmp_path, rows, *options):
    (tmp_path / "data.json").write_text(json.dumps(rows))
    return studio.command("train", "data.json", "--name", "Colours", "--no-embeddings", *options)


def test_it_measures_on_whole_held_out_groups_and_saves_the_grader(studio, tmp_path):
    done = train(studio, tmp_path, lockers(), "--label-column", "human_label", "--json")
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    assert report["test"]["kappa"] == 1
    assert report["test"]["n"] % 4 == 0
    assert report["version"] == 1
    assert report["trained_on"] + report["test"]["n"] == 160

    again = train(studio, tmp_path, lockers(50)).stdout
    assert again.startswith("Saved “Colours” v2")
    assert "Contains the expected answer: kappa 0.500, accuracy 0.750" in again


def test_one_class_is_a_bad_call(studio, tmp_path):
    done = train(studio, tmp_path, [row | {"human_label": "fail"} for row in lockers()])
    assert done.returncode == 2
    assert done.stdout == ""
    assert "have the same label, “Fail”" in done.stderr
