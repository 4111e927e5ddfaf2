"""Files that wait in the data folder while a person confirms how they were understood."""

import shutil
import time
import uuid
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

KEPT_SECONDS = 24 * 60 * 60


@dataclass(frozen=True)
class Upload:
    id: uuid.UUID

    @property
    def folder(self) -> Path:
        return Path(settings.HOME) / "uploads" / str(self.id)

    @property
    def path(self) -> Path:
        return self.folder / "content"

    @property
    def name(self) -> str:
        """The file's own name; empty for pasted text."""
        return (self.folder / "name").read_text(encoding="utf-8")

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def stage_upload(file: "UploadedFile[bytes] | None", text: str = "") -> Upload:
    """Keep an uploaded file or, without one, some pasted text."""
    if file is None:
        return stage(name="", chunks=[text.replace("\r\n", "\n").encode()])
    return stage(name=file.name or "", chunks=file.chunks())


def stage(*, name: str, chunks: Iterable[bytes]) -> Upload:
    upload = Upload(uuid.uuid4())
    upload.folder.mkdir(parents=True)
    _discard_stale(upload.folder.parent)
    (upload.folder / "name").write_text(name, encoding="utf-8", errors="replace")
    with upload.path.open("wb") as file:
        file.writelines(chunks)
    return upload


def _discard_stale(uploads: Path) -> None:
    for folder in uploads.iterdir():
        if folder.stat().st_mtime < time.time() - KEPT_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
