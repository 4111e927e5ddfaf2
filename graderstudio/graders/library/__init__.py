"""Ready-made graders. Each is a YAML file in the folder of its area."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from graderstudio.engine.templating.rows import RowView
from graderstudio.formats.graders.definitions import read_document

FOLDER = Path(__file__).parent

AREAS = {
    "common": "Everyday qualities",
    "text": "Wording",
    "format": "Format",
    "conversation": "Conversations",
    "agent": "Agents and tools",
    "code": "Code",
    "math": "Math",
    "images": "Images",
    "suites": "Suites",
}

EXAMPLE_ROLES = {
    "input": "input",
    "output": "output",
    "reference": "expected",
    "context": "context",
}


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Example(_Strict):
    item: dict[str, Any]
    passes: bool
    why: str

    @property
    def row(self) -> RowView:
        return RowView(self.item, EXAMPLE_ROLES)


class LibraryEntry(_Strict):
    title: str
    description: str
    inputs: dict[str, str]
    """Each variable that it reads, and what a person should put there."""
    graders: list[dict[str, Any]]
    """One definition or, for a suite, several with their weights."""
    pass_threshold: float | None = None
    """A suite's overall pass mark."""
    examples: list[Example]

    @property
    def asks_a_model(self) -> bool:
        return any(definition["type"] == "rubric" for definition in self.graders)


@dataclass(frozen=True)
class Area:
    """One area of the library, with its entries by slug."""

    slug: str
    title: str
    entries: dict[str, LibraryEntry]


@cache
def library_areas() -> dict[str, Area]:
    """Return the whole library, by area."""
    return {area: Area(area, title, _read_area(FOLDER / area)) for area, title in AREAS.items()}


def _read_area(folder: Path) -> dict[str, LibraryEntry]:
    files = sorted(folder.glob("*.yaml"))
    return {path.stem: LibraryEntry.model_validate(read_document(path).value) for path in files}
