"""Stores which column each entry from release 0.1.0 graded."""

import json
import re

from django.apps.registry import Apps
from django.db import migrations

# The first step of a variable: `item.reply`, `item["the reply"]` or `item['the reply']`.
_COLUMN = re.compile(
    r"""\s*item\s*(?: \.(?P<name>[^.\[]+)
                    | \[\s*(?P<double>"(?:[^"\\]|\\.)*")
                    | \[\s*'(?P<single>[^']*)' )""",
    re.VERBOSE,
)


def fill_answer_columns(apps: Apps, schema_editor: object) -> None:
    Entry = apps.get_model("runs", "Entry")
    for run in apps.get_model("runs", "Run").objects.select_related("dataset"):
        usual = run.roles.get("output", "")
        entries = Entry.objects.filter(run=run, ranks=False)
        entries.update(answer_column=usual)
        for pk, mapping in entries.values_list("pk", "mapping"):
            if mapped := _mapped_column(mapping.get("sample.output_text", ""), run.dataset.columns):
                entries.filter(pk=pk).update(answer_column=mapped)


def _mapped_column(source: str, columns: list[str]) -> str:
    found = _COLUMN.match(source)
    if found is None:
        return ""
    if found["double"]:
        name: str = json.loads(found["double"], strict=False)
    else:
        name = (found["name"] or found["single"]).strip()
    alike = [column for column in columns if column.strip().casefold() == name.casefold()]
    return name if name in columns or not alike else alike[0]


class Migration(migrations.Migration):
    dependencies = [("runs", "0005_entry_answer_column")]

    operations = [migrations.RunPython(fill_answer_columns)]
