"""Pages over a large run, and the editor while one is going."""

import json
import time
from statistics import median, quantiles

import httpx

from benchmarks.common import (
    THREE_GRADERS,
    has_postgres,
    installation,
    measure_run,
    report,
    similarity,
    step,
    write_graders,
    write_rows,
)

FIVE_GRADERS = [
    *THREE_GRADERS,
    similarity("fuzzy_match", name="strict fuzzy", pass_threshold=0.7),
    similarity("rouge_l", name="loose ROUGE", pass_threshold=0.3),
]


def large_pages(folder):
    """Server time for pages of 5 graders, with every row labelled: median of 5 after the first"""
    graders = write_graders(folder / "g.json", FIVE_GRADERS)
    files = [write_rows(folder / f"{rows}.csv", rows, labelled=True) for rows in (1000, 100_000)]
    for database in ["SQLite", *["PostgreSQL"] * has_postgres()]:
        with installation(folder / database, team=database != "SQLite") as studio:
            timed = []
            for data in files:
                measure_run(studio, data, "-g", graders)
                timed.append(studio.call(step("time_pages")))
        small, large = timed
        for name, page in large.items():
            beside = (
                f"first {page['first'] * 1000:.0f} ms, {page['queries']} queries, {page['bytes'] / 1000:.0f} KB; "
                f"at 1,000 rows {small[name]['median'] * 1000:.0f} ms, {small[name]['queries']} queries"
            )
            report(f"{name}, 100,000 rows, {database}", f"{page['median'] * 1000:.0f} ms", beside)


def editor_during_a_run(folder):
    """The workbench's validation and preview over HTTP: 95th percentile of 150 requests"""
    with installation(folder / "studio") as studio:
        dataset = studio.call(
            step("import_file"), str(write_rows(folder / "rows.csv", 100_000, labelled=True))
        )
        studio.serve()
        token = "b" * 32
        cookies = {
            "graderstudio_session": studio.call(step("session_key")),
            "graderstudio_csrf": token,
        }
        with httpx.Client(
            base_url=studio.url, cookies=cookies, headers={"X-CSRFToken": token}
        ) as client:
            _show_latency("With nothing running", client, dataset)
            run = studio.call(step("queue_run"), dataset, FIVE_GRADERS)
            _show_latency("During a run of 100,000 rows by 5 graders", client, dataset)
            assert studio.call(step("is_active"), run), "the run ended before the requests did"


def _show_latency(what, client, dataset):
    times = []
    for number in range(150):
        draft = {
            "text": json.dumps(similarity("rouge_l", name=f"Draft {number}"), indent=2),
            "dataset": dataset,
            "row": number * 600 + 1,
        }
        started = time.perf_counter()
        assert client.post("/workbench/check/", data=draft).json()["preview"]
        times.append((time.perf_counter() - started) * 1000)
    report(what, f"{quantiles(times, n=20)[-1]:.0f} ms", f"median {median(times):.0f} ms")
