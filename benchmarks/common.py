"""Made-up data, and the means to time a whole command."""

import csv
import json
import os
import random
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple
from unittest import mock

from tests.support.studio import Studio

CHECKOUT = str(Path(__file__).parents[1])
POSTGRES = os.environ.get("BENCH_DATABASE_URL", "postgresql://postgres@127.0.0.1:5432/postgres")
REDIS = os.environ.get("BENCH_BROKER_URL", "redis://127.0.0.1:6379/7")

COMPARED_FIELDS = {"input": "{{ sample.output_text }}", "reference": "{{ item.expected }}"}


def similarity(metric, **settings):
    """The definition of a `text_similarity` grader with this metric."""
    return {
        "type": "text_similarity",
        "name": metric,
        "evaluation_metric": metric,
        **COMPARED_FIELDS,
        **settings,
    }


THREE_GRADERS = [
    {"type": "string_check", "name": "contains", "operation": "ilike", **COMPARED_FIELDS},
    similarity("fuzzy_match"),
    similarity("rouge_l"),
]


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def write_rows(path, count, words=60, labelled=False):
    """Write a CSV of made-up rows, and return its path.

    Each answer is its reference with a random share of the words changed.
    """
    rng = random.Random(0)
    vocabulary = ["".join(rng.choices("etaoinshrdlu", k=rng.randint(2, 9))) for _ in range(5000)]
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["output", "expected", "topic", *["human_label"] * labelled])
        for number in range(count):
            expected, share_kept = rng.choices(vocabulary, k=words), rng.random()
            output = [
                word if rng.random() < share_kept else rng.choice(vocabulary) for word in expected
            ]
            label = ["pass" if share_kept + rng.gauss(0, 0.2) > 0.5 else "fail"] * labelled
            writer.writerow([" ".join(output), " ".join(expected), f"topic {number % 12}", *label])
    return path


def write_graders(path, definitions):
    path.write_text(json.dumps(definitions))
    return path


def measure(command, env=None):
    """Run a command, and return its wall time, its peak memory and its output."""
    started = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), env=env, stdout=subprocess.PIPE, text=True
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, command
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Measurement(time.perf_counter() - started, kilobytes / 1024, output)


def measure_run(studio, *arguments, **env):
    """Measure `graderstudio run` with these arguments, and check that no row was an error."""
    measurement = measure(
        [sys.executable, "-m", "graderstudio", "run", *arguments, "--json"], studio.env | env
    )
    assert not any(each["errors"] for each in json.loads(measurement.output)["graders"].values())
    return measurement


@contextmanager
def installation(folder, *, team=False, **env):
    """A new data folder on SQLite or, for `team`, a new database on PostgreSQL with Redis."""
    services = {"DATABASE_URL": POSTGRES, "CELERY_BROKER_URL": REDIS} if team else {}
    with (
        mock.patch.dict(os.environ, services),
        Studio(folder, embedded=not team, PYTHONPATH=CHECKOUT, **env) as studio,
    ):
        yield studio


def has_postgres():
    """Whether PostgreSQL answers. If it doesn't, print how to name one."""
    import psycopg

    try:
        psycopg.connect(POSTGRES, connect_timeout=3).close()
    except psycopg.OperationalError:
        print("  PostgreSQL was left out: set BENCH_DATABASE_URL and BENCH_BROKER_URL.")
        return False
    return True


def report(what, figure, beside=""):
    """Print one line of results: what was measured, its figure, and what to read beside that."""
    print(f"  {what:<52}{figure:>12}  {beside}".rstrip(), flush=True)


def step(name):
    """Return a stand-in for a function of `inside`, to pass to `Studio.call`.

    Only an installation can import that module.
    """
    return SimpleNamespace(__module__="benchmarks.inside", __name__=name)
