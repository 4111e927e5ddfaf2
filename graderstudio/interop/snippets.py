"""Ready-made calls that grade with a saved grader from outside."""

import json
import shlex
from dataclasses import dataclass
from pprint import pformat
from textwrap import indent
from typing import Any

from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Grader, Version
from graderstudio.interop.example_calls import example_call
from graderstudio.interop.openai_export import Export, to_openai

_ROUTE = "/v1/fine_tuning/alpha/graders/run"

_CURL = """\
curl --fail-with-body {url} \\
  -H "Authorization: Bearer $GRADERSTUDIO_TOKEN" \\
  -H "Content-Type: application/json" \\
  -d {body}"""

_PYTHON = """\
import os

from openai import OpenAI

client = OpenAI(base_url={base!r}, api_key=os.environ["GRADERSTUDIO_TOKEN"])
result = client.fine_tuning.alpha.graders.run(
    grader={grader!r},
    item={item},
    model_sample={sample!r},
)
# A row that couldn't be graded has a reward of 0 and an error.
print(result.reward, [name for name, error in result.metadata.errors if error])"""

_CI_STEP = """\
# A step for GitHub Actions. It fails unless every row of answers.jsonl is graded and passes.
# Each line: {example}
- name: {name}
  env:
    GRADERSTUDIO_TOKEN: ${{{{ secrets.GRADERSTUDIO_TOKEN }}}}
  shell: python
  run: |
{script}"""

_CI_SCRIPT = """\
import json, os, sys
from urllib.request import Request, urlopen

headers = {{
    "Authorization": "Bearer " + os.environ["GRADERSTUDIO_TOKEN"],
    "Content-Type": "application/json",
}}
with open("answers.jsonl", encoding="utf-8") as lines:
    rows = [json.loads(line) for line in lines if line.strip()]
passed = 0
for row in rows:
    body = row | {{"grader": {grader!r}}}
    result = json.load(urlopen(Request({url!r}, json.dumps(body).encode(), headers)))
    passed += result["passed"] is True
print(passed, "of", len(rows), "rows pass")
sys.exit(0 if rows and passed == len(rows) else 1)"""


@dataclass(frozen=True)
class Snippet:
    title: str
    code: str


def version_in_use(grader: Grader) -> Version:
    """The grader's approved version or, if none is approved, its latest."""
    return grader.versions.get(number=grader.approved_number or grader.latest_number)


def export_of(grader: Grader) -> Export:
    """The version in use, as OpenAI's JSON."""
    roles = grader.dataset.roles if grader.dataset else {}
    return to_openai(version_in_use(grader).definition, roles)


def snippets(
    grader: Grader, origin: str, row: dict[str, Any], roles: dict[str, str]
) -> list[Snippet]:
    """Return a curl command, a Python script and a CI step that call the server at `origin`.

    `row` shows the shape of the data. Without one, the grader's own variables do.
    """
    spec = parse_spec(version_in_use(grader).definition)
    version = "approved" if grader.approved_number else "latest"
    saved = {"type": "saved", "id": grader.pk, "version": version}
    item, sample = example_call(spec, row, roles)
    example = {"item": item, "model_sample": sample}
    return [
        Snippet("curl", _curl(origin, saved, example)),
        Snippet("Python", _python(origin, saved, example)),
        Snippet("CI", _ci_step(origin, saved, example, grader.name)),
    ]


def _curl(origin: str, saved: dict[str, Any], example: dict[str, Any]) -> str:
    body = json.dumps({"grader": saved, **example}, indent=2, ensure_ascii=False)
    return _CURL.format(url=shlex.quote(origin + _ROUTE), body=shlex.quote(body))


def _python(origin: str, saved: dict[str, Any], example: dict[str, Any]) -> str:
    item = pformat(example["item"], sort_dicts=False)
    item = indent(item, " " * len("    item=")).lstrip()  # Later lines align with the first.
    sample = example["model_sample"]
    return _PYTHON.format(base=f"{origin}/v1", grader=saved, item=item, sample=sample)


def _ci_step(origin: str, saved: dict[str, Any], example: dict[str, Any], grader_name: str) -> str:
    script = _CI_SCRIPT.format(grader=saved, url=origin + _ROUTE)
    return _CI_STEP.format(
        example=_without_expressions(json.dumps(example)),
        name=_without_expressions(json.dumps(f"Grade with {grader_name}")),
        script=indent(script, "    "),
    )


def _without_expressions(text: str) -> str:
    """Break up each `${{`, since GitHub evaluates `${{ … }}` even inside quotes."""
    return text.replace("${{", "$ {{")
