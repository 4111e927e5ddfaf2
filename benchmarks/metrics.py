"""Graders that call no model."""

import sys

from benchmarks.common import (
    THREE_GRADERS,
    installation,
    measure,
    measure_run,
    report,
    write_graders,
    write_rows,
)

BARE_LOOP = """
import csv, sys, time
from rapidfuzz import fuzz
from rouge_score.rouge_scorer import RougeScorer

rows, scorer, started = list(csv.DictReader(open(sys.argv[1]))), RougeScorer(["rougeL"]), time.perf_counter()
for row in rows:
    output, expected = row["output"], row["expected"]
    expected.casefold() in output.casefold(), fuzz.ratio(output, expected), scorer.score(expected, output)
print(time.perf_counter() - started)
"""


def similarity(folder):
    """10,000 rows of 60 words, by contains, fuzzy match and ROUGE-L"""
    data, graders = (
        write_rows(folder / "rows.csv", 10_000),
        write_graders(folder / "g.json", THREE_GRADERS),
    )
    bare_seconds = float(measure([sys.executable, "-c", BARE_LOOP, data]).output)
    report("A bare rouge-score loop, without its imports", f"{bare_seconds:.2f} s")
    with installation(folder / "studio") as studio:
        for title in ("on a new data folder", "again"):
            seconds = measure_run(studio, data, "-g", graders).seconds
            report(
                f"graderstudio run, {title}",
                f"{seconds:.2f} s",
                f"{seconds / bare_seconds:.2f} × the loop",
            )


def python_grader(folder):
    """500 rows of a trivial Python grader, in the sandbox"""
    data = write_rows(folder / "rows.csv", 500)
    source = "def grade(sample, item):\n    return sample['output_text'] == item['expected']"
    sandboxed = write_graders(folder / "python.json", [{"type": "python", "source": source}])
    plain = write_graders(folder / "plain.json", THREE_GRADERS[:1])
    with installation(folder / "first") as studio:
        report(
            "graderstudio run, on a new data folder",
            f"{measure_run(studio, data, '-g', sandboxed).seconds:.2f} s",
        )
        report(
            "graderstudio run, again", f"{measure_run(studio, data, '-g', sandboxed).seconds:.2f} s"
        )
        report(
            "The same with a string check in its place",
            f"{measure_run(studio, data, '-g', plain).seconds:.2f} s",
        )
