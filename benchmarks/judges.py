"""Graders that wait for a model."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx

from benchmarks.common import (
    has_postgres,
    installation,
    measure_run,
    report,
    step,
    write_graders,
    write_rows,
)
from benchmarks.slow_judge import DELAY

CALLS = 2000
JUDGE = {
    "type": "score_model",
    "name": "judge",
    "model": "m",
    "input": [{"role": "user", "content": "{{ output }}"}],
}


@contextmanager
def slow_judge():
    """Run the loopback judge in a process of its own, and yield its URL."""
    with subprocess.Popen(
        [sys.executable, "-m", "benchmarks.slow_judge"], stdout=subprocess.PIPE, text=True
    ) as judge:
        try:
            yield judge.stdout.readline().strip()
        finally:
            judge.terminate()


def _time_bare_httpx(url, at_once):
    """The seconds that plain httpx takes for all the calls, on `at_once` threads."""
    ssl_context = httpx.create_ssl_context()

    def make_calls(thread_number):
        with httpx.Client(verify=ssl_context, trust_env=False) as client:
            for _ in range(thread_number, CALLS, at_once):
                client.post(f"{url}/chat/completions", json={"messages": ["word " * 60]}).json()

    started = time.perf_counter()
    with ThreadPoolExecutor(at_once) as pool:
        list(pool.map(make_calls, range(at_once)))
    return time.perf_counter() - started


def throughput(folder):
    """2,000 judge calls of 200 ms"""
    data, graders = (
        write_rows(folder / "rows.csv", CALLS),
        write_graders(folder / "g.json", [JUDGE]),
    )
    ideal_seconds = -(-CALLS // 64) * DELAY
    with slow_judge() as url, installation(folder / "studio", OPENAI_BASE_URL=url) as studio:

        def show(what, work):
            before, seconds = int(httpx.get(url).text), work()
            calls = int(httpx.get(url).text) - before
            report(
                what,
                f"{seconds:.2f} s",
                f"{seconds / ideal_seconds:.2f} × {ideal_seconds:.1f} s, {calls:,} calls",
            )

        def run(*options):
            return lambda: measure_run(studio, data, "-g", graders, *options).seconds

        show("Bare httpx, 64 at once", lambda: _time_bare_httpx(url, 64))
        show("graderstudio run, 64 at once, on a new data folder", run("--concurrency", 64))
        show("The same run again", run("--concurrency", 64))
        show("graderstudio run, 64 at once, past the cache", run("--concurrency", 64, "--no-cache"))
        show("Bare httpx, 256 at once", lambda: _time_bare_httpx(url, 256))
        show("graderstudio run, 256 at once", run("--concurrency", 256, "--no-cache"))
        dataset = studio.call(step("import_file"), str(data))
        studio.start("worker")
        show(
            "Through Celery, 64 at once",
            lambda: studio.call(step("time_on_workers"), 1, dataset, [JUDGE], 64),
        )


def two_workers(folder):
    """1,280 judge calls of 200 ms on PostgreSQL and Redis, 16 at once for each worker"""
    if not has_postgres():
        return
    with (
        slow_judge() as url,
        installation(folder / "studio", team=True, OPENAI_BASE_URL=url) as studio,
    ):
        dataset, times = (
            studio.call(step("import_file"), str(write_rows(folder / "rows.csv", 1280))),
            [],
        )
        for workers in (1, 2):
            studio.start("worker")
            times.append(studio.call(step("time_on_workers"), workers, dataset, [JUDGE], 16))
        report("One worker", f"{times[0]:.2f} s")
        report("Two workers", f"{times[1]:.2f} s", f"{times[0] / times[1]:.2f} × as fast")
