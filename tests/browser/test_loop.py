"""The whole loop, in a real browser, against a real server and worker."""

import json
import threading

from playwright.sync_api import expect

from tests.support.model_server import failure
from tests.support.visitor import PASSWORD

TABLE = """question\treference\tmodel_answer\thuman_label
France?\tParis | Lutetia\tIt is Paris, of course.\tpass
Spain?\tMadrid\tMadird\tpass
Italy?\tRome\tRome\tpass
Chad?\tN'Djamena\tOslo\tfail
"""
EDITOR = "ace.edit('json')"


def test_from_pasted_rows_to_the_rows_on_which_two_graders_disagree(lead):
    lead.paste_dataset(TABLE)
    lead.follow("Write a grader")
    lead.follow("Does it say the right thing?")
    lead.field("Name").fill("contains")
    lead.sees("This looks like several right answers")
    lead.field("Several right answers, separated by").fill("|")
    lead.sees("Read as 2 right answers")
    lead.press("Test this row")
    lead.sees("The answer contains “Paris”", within="#result")
    lead.press("Save version")
    lead.press("Save")
    lead.sees("v1", within="h1")

    lead.page.goto("/graders/new/")
    lead.follow("Is it close to the expected answer?")
    lead.field("Name").fill("fuzzy")
    lead.press("Run on all")
    lead.page.get_by_label("contains").check()
    lead.finish_run()
    lead.sees("50% pass, of 4 graded")

    lead.follow("Compare graders")
    lead.click_chart("#heatmap", 0.75, 0.25)
    lead.sees("2 rows", within="#row-total")
    lead.page.locator("#rows").get_by_text("Madird").click()
    lead.sees("83% similar")


def test_form_and_json_stay_in_step_and_nothing_typed_is_lost(lead):
    page = lead.page
    lead.follow("Mentions the key fact")
    lead.field("Name").wait_for()
    page.get_by_role("tab", name="JSON").click()
    text = page.evaluate(f"{EDITOR}.getValue()")
    page.evaluate(f"text => {EDITOR}.setValue(text)", text.replace('"ilike",', '"eq"'))
    lead.sees("comma is missing", within="#problems")
    assert page.evaluate(f"{EDITOR}.session.getAnnotations()")[0]["row"] == 4

    edited = text.replace('"ilike",', "'eq', 'team': 'billing',").replace("key_fact", "key_fct")
    page.evaluate(f"text => {EDITOR}.setValue(text)", edited)
    lead.sees("Did you mean item.key_fact?", within="#preview")
    page.get_by_role("tab", name="Form").click()
    expect(lead.field("It passes when the text")).to_have_value("eq")
    expect(lead.field("Compare it with").locator(":checked")).to_have_text(
        "key_fct (not in this data)"
    )
    lead.field("Compare it with").select_option(label="Type my own text…")
    lead.field("Compare it with").fill("Topic: ")
    page.locator("#form").get_by_label("Insert column").select_option(label="topic")
    lead.sees("Topic: returns", within="#preview")

    lead.context.clear_cookies(name="graderstudio_session")
    lead.press("Test this row")
    lead.sees("signed out", within="#toast")
    page.reload()
    lead.field("E-mail").fill("lead@example.com")
    lead.field("Password").fill(PASSWORD)
    lead.press("Sign in")
    lead.sees("draft that you left unsaved")
    kept = json.loads(page.evaluate(f"{EDITOR}.getValue()"))
    assert (kept["team"], kept["reference"]) == ("billing", "Topic: {{ item.topic }}")


def test_a_rubric_is_tried_paused_resumed_and_read(lead, model_server):
    def verdict(request):
        is_strict = "capital" in request.prompt
        return "fail" if is_strict and "Oslo" in request.prompt else "pass"

    model_server.respond = verdict
    lead.connect(model_server)
    lead.paste_dataset(TABLE)
    lead.page.goto("/graders/new/rubric/")
    lead.press("Save version")
    lead.press("Save")
    lead.sees("v1", within="h1")
    lead.field("What a good answer does").fill("It names the capital.")
    lead.sees("It names the capital.", within="#preview")
    assert model_server.requests == []
    lead.press("Test on 20 rows")
    lead.sees("4 of 4", within="#trial")
    lead.sees("1 fixed, 0 broken", within="#trial")

    model_server.respond = lambda request: failure(401, "Incorrect API key provided")
    lead.press("Run on all")
    lead.page.get_by_text("More options").click()
    lead.page.get_by_label("Ask the model again").check()
    lead.press("Start the run")
    lead.sees("Paused", within="#status")
    released = threading.Event()
    model_server.respond = lambda request: released.wait(30) and verdict(request)
    lead.press("Resume")
    lead.sees("0 of 4 results")
    released.set()
    lead.sees("Done", within="#status")

    lead.click_chart(".grader-card", 0.25, 0.9)
    lead.sees("1 row", within="#row-total")
    lead.page.locator("#rows").get_by_text("Oslo").click()
    lead.page.get_by_text("The exact prompt and reply").click()
    lead.sees("It names the capital.")
    lead.follow("Open in the workbench")
    lead.sees("Oslo", within="#preview")


def test_back_returns_to_the_workbench_as_it_was_last_saved(lead):
    page = lead.page
    lead.follow("Support reply is correct")
    lead.field("Name").wait_for()
    lead.press("Next row")
    page.reload()
    lead.field("Name").fill("Renamed")
    lead.press("Run on all")
    lead.sees("Before you start")
    page.go_back()
    expect(lead.field("Name")).to_have_value("Renamed")
    expect(lead.field("row")).to_have_value("2")
    lead.sees("v2", within="h1")
