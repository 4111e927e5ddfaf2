"""Input past each stated limit, given to the real command with little memory to spare."""

import json
import sys
import zipfile

import pytest
import xlsxwriter

from graderstudio.datasets.models import Dataset
from graderstudio.formats import limits
from tests.support.making import CONTAINS

MEMORY = 400 * limits.MB
CAPPED = f"""
import resource
resource.setrlimit(resource.RLIMIT_DATA, ({MEMORY}, {MEMORY}))
from graderstudio.cli.main import main
main()
"""


def text(make):
    return lambda path: path.write_text(make())


def sparse(size, start=b""):
    def write(path):
        with path.open("wb") as stream:
            stream.write(start)
            stream.truncate(size)

    return write


def sheet_reaching(row, column):
    def write(path):
        with xlsxwriter.Workbook(path) as workbook:
            sheet = workbook.add_worksheet()
            sheet.write(0, 0, "output")
            sheet.write(row, column, "far away")

    return write


def packed_spaces(path):
    sheet_reaching(1, 0)(path)
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as part,
    ):
        for _ in range(limits.MAX_BYTES // limits.MB + 1):
            part.write(b" " * limits.MB)


def aliases_of_aliases():
    levels = [f"  l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]" for n in range(1, 12)]
    return "\n".join(["- output: &l0 ha", *levels])


def one_alias_many_times():
    return f"- output: &long {'x' * 190_000}\n" + "- output: *long\n" * 3000


def one_huge_value(path):
    with path.open("w") as stream:
        stream.writelines(["- output: ", *["x" * limits.MB] * 190])


CASES = {
    "size.csv": (sparse(50 * limits.MAX_BYTES), "The limit is 200 MB"),
    "unpacked.xlsx": (packed_spaces, "once unpacked. The limit is 200 MB"),
    "rows.xlsx": (sheet_reaching(1_048_575, 0), "more rows than the limit of 1,000,000"),
    "sheet.xlsx": (sheet_reaching(900_000, 900), "the limit of 10,000,000 cells"),
    "cell.csv": (text(lambda: "output\n" + "x" * (limits.MAX_CELL_BYTES + 1)), "2 MB a cell"),
    "row.jsonl": (sparse(limits.MAX_BYTES, b'{"output": "' + b"x" * limits.MB), "20 MB a row"),
    "columns.csv": (text(lambda: "\n".join([",".join(f"c{n}" for n in range(1001))] * 2)), "more columns than the limit of 1,000"),
    "nesting.json": (text(lambda: '[{"output": ' + "[" * 100_000 + "]" * 100_000 + "}]"), "the limit of 64 levels"),
    "aliases.yaml": (text(aliases_of_aliases), "expands too far. The limit is 2 MB"),
    "value.yaml": (one_huge_value, "2 MB a cell"),
    "fenced.csv": (text(lambda: "```csv\noutput\n" + "x\n" * limits.MAX_ROW_BYTES), "20 MB inside a code fence"),
    "repeats.yaml": (text(one_alias_many_times), "Aliases make this file too large. The limit is 200 MB"),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_input_past_a_limit_is_refused_by_name_and_nothing_is_kept(rig, tmp_path, name):
    write, message = CASES[name]
    data = tmp_path / name
    grader = tmp_path / "grader.json"
    write(data)
    grader.write_text(json.dumps(CONTAINS))
    datasets = Dataset.objects.count()

    # OpenBLAS reserves memory for each core, which would make the cap depend on the machine.
    command = [sys.executable, "-c", CAPPED, "run", data, "-g", grader]
    process = rig.launch(command, OPENBLAS_NUM_THREADS="1")
    status = process.wait(120)
    data.unlink()
    assert message in process.log.read_text()
    assert status == 2
    assert Dataset.objects.count() == datasets
