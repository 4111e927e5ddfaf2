"""The data file and its options, which `run` and `train` share."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from graderstudio.datasets.importing import import_dataset
from graderstudio.datasets.models import Dataset
from graderstudio.formats.errors import AmbiguousFileError, FileError
from graderstudio.formats.tables.reading import ReadOptions, open_table

_ROLE_HELP = {
    "input": "the question or prompt",
    "output": "the answer to grade",
    "reference": "the expected answer",
    "label": "people's labels",
    "group": "what keeps related rows together",
}
_READ_OPTION_HELP = {
    "format": "csv, json, jsonl, yaml and so on",
    "encoding": "such as utf-8 or cp1251",
    "delimiter": "the character between cells",
    "sheet": "the workbook's sheet",
}


def add_data_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "data", type=Path, metavar="DATA", help="CSV, TSV, Excel, JSON, JSONL or YAML"
    )
    columns = parser.add_argument_group("columns (otherwise guessed from their names)")
    for role, meaning in _ROLE_HELP.items():
        columns.add_argument(f"--{role}-column", metavar="NAME", help=meaning)
    reading = parser.add_argument_group("reading the file (otherwise detected)")
    for option, meaning in _READ_OPTION_HELP.items():
        reading.add_argument(f"--{option}", default="", help=meaning)
    reading.add_argument("--header-line", type=int, default=0, metavar="N", help="counted from 1")


def import_data(options: dict[str, Any]) -> Dataset:
    """Import the data file as a new dataset, by the options from `add_data_arguments`."""
    path = options["data"]
    reading = ReadOptions(**{name: options[name] for name in (*_READ_OPTION_HELP, "header_line")})
    roles = {role: options[f"{role}_column"] for role in _ROLE_HELP}
    try:
        table = open_table(path, name=path.name, options=reading)
        return import_dataset(source=table, name=path.name, roles=roles)
    except AmbiguousFileError as error:
        choices = ", ".join(repr(value) for value, _ in error.choices)
        flag = error.option.replace("_", "-")
        raise FileError(f"{path}: {error} Choose with --{flag}: {choices}.") from None
    except FileError as error:
        raise FileError(f"{path}: {error}") from None
