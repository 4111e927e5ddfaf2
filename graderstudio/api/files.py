"""Uploaded files, which runs take their rows from."""

from collections.abc import Iterator
from datetime import timedelta
from hashlib import sha256
from typing import Annotated, Any, Literal

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from pydantic import BaseModel, Field, PlainValidator, WithJsonSchema

from graderstudio.api.models import File, FilePart
from graderstudio.api.routing import Request
from graderstudio.api.shapes import Ids, Page, Paging, Resource, Shape
from graderstudio.common.storable import storable_text

FILE_IDS = Ids("file-", "file")
PART_BYTES = 64 * 1024
PARTS_PER_QUERY = 16


def _is_a_file(value: object) -> object:
    if not isinstance(value, UploadedFile):
        raise ValueError("Send this as a file, with a file name.")
    return value


class NewFile(BaseModel):
    file: Annotated[
        Any,
        PlainValidator(_is_a_file),
        WithJsonSchema({"type": "string", "format": "binary"}),
    ]
    purpose: Literal["evals", "user_data", "fine-tune", "batch", "assistants", "vision"]
    seconds: int | None = Field(None, alias="expires_after[seconds]", ge=1, le=10**9)


class FilePaging(Paging):
    order: Literal["asc", "desc"] = "desc"
    purpose: str | None = None


class StoredFile(Resource):
    object: Literal["file"] = "file"
    bytes: int
    created_at: int
    expires_at: int | None
    filename: str
    purpose: str
    status: Literal["processed"] = "processed"
    status_details: None = None


class DeletedFile(Shape):
    id: str
    object: Literal["file"] = "file"
    deleted: bool = True


def find_file(file_id: str) -> File:
    return FILE_IDS.find(_unexpired(), file_id)


def chunks_of(file: File) -> Iterator[bytes]:
    """Yield the file's bytes, a few parts to a query, so no cursor stays open as they are sent."""
    parts = file.parts.values_list("pk", "content")
    last_pk = 0
    while batch := list(parts.filter(pk__gt=last_pk)[:PARTS_PER_QUERY]):
        yield from (bytes(content) for _, content in batch)
        last_pk = batch[-1][0]


@transaction.atomic
def create(request: Request, form: NewFile) -> StoredFile:
    """Store an uploaded file, and clear away any that have expired."""
    now = timezone.now()
    File.objects.filter(expires_at__lte=now).delete()
    file = File.objects.create(
        name=storable_text(form.file.name or ""),
        purpose=form.purpose,
        size=form.file.size or 0,
        created_by=request.user,
        created_at=now,
        expires_at=now + timedelta(seconds=form.seconds) if form.seconds else None,
    )
    digest = sha256()
    while content := form.file.read(PART_BYTES):
        digest.update(content)
        FilePart.objects.create(file=file, content=content)
    file.digest = digest.hexdigest()
    file.save(update_fields=["digest"])
    return _describe(file)


def index(request: Request, query: FilePaging) -> Page[StoredFile]:
    files = _unexpired()
    if query.purpose:
        files = files.filter(purpose=query.purpose)
    found, has_more = query.page_of(files, FILE_IDS)
    return Page[StoredFile].of([_describe(file) for file in found], has_more)


def retrieve(request: Request, file_id: str) -> StoredFile:
    return _describe(find_file(file_id))


def content(request: Request, file_id: str) -> StreamingHttpResponse:
    file = find_file(file_id)
    disposition = content_disposition_header(as_attachment=True, filename=file.name)
    headers = {"Content-Length": str(file.size), "Content-Disposition": disposition}
    return StreamingHttpResponse(
        chunks_of(file), content_type="application/octet-stream", headers=headers
    )


def delete(request: Request, file_id: str) -> DeletedFile:
    """Delete the file and its bytes. Runs that were made from it keep their rows."""
    find_file(file_id).delete()
    return DeletedFile(id=file_id)


def _unexpired() -> QuerySet[File]:
    return File.objects.exclude(expires_at__lte=timezone.now())


def _describe(file: File) -> StoredFile:
    return StoredFile(
        id=FILE_IDS.of(file.pk),
        bytes=file.size,
        created_at=int(file.created_at.timestamp()),
        expires_at=int(file.expires_at.timestamp()) if file.expires_at else None,
        filename=file.name,
        purpose=file.purpose,
    )
