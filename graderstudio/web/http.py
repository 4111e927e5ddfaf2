"""Small helpers that views share."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from io import BytesIO
from tempfile import TemporaryFile
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import FileResponse, HttpRequest, HttpResponseRedirect, QueryDict
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.text import slugify
from django_htmx.middleware import HtmxDetails

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text
from graderstudio.formats.graders.definition_writing import DOCUMENT_TYPES, write_document
from graderstudio.formats.tables.writing import EXPORT_FORMATS, write_table

PAGE_SIZE = 50


class Request(HttpRequest):
    """A request that has passed its route's guard."""

    user: User
    htmx: HtmxDetails


def text_in(data: QueryDict, name: str) -> str:
    return storable_text(data.get(name, "")).strip()


def number_in(data: QueryDict, name: str) -> int:
    """Return a field's whole number, or 0 if it has none. No row's number or object's id is 0."""
    return next(iter(numbers_in(data, name)), 0)


def numbers_in(data: QueryDict, name: str) -> list[int]:
    return [int(text) for text in data.getlist(name) if text.isdecimal() and len(text) < 18]


def decimal_in(data: QueryDict, name: str) -> float:
    with suppress(ValueError):
        number = float(data.get(name, ""))
        if math.isfinite(number):
            return number
    raise RefusedError(f"The {name} must be a number.")


def page_of(request: HttpRequest, things: Any, size: int = PAGE_SIZE) -> "Page[Any]":
    return Paginator(things, size).get_page(request.GET.get("page"))


def previous_page(request: HttpRequest) -> str:
    referer = request.headers.get("Referer", "")
    if url_has_allowed_host_and_scheme(referer, {request.get_host()}):
        return referer
    return reverse("home")


def go_back(request: HttpRequest, anchor: str = "") -> HttpResponseRedirect:
    return HttpResponseRedirect(previous_page(request) + (f"#{anchor}" if anchor else ""))


def file_name(name: str, extension: str) -> str:
    return f"{slugify(name, allow_unicode=True)[:80] or 'export'}.{extension}"


def table_download(
    name: str, extension: str, columns: list[str], rows: Iterable[Mapping[str, Any]]
) -> FileResponse:
    """Return a table as a file to download.

    It is written to disk first, so that a failure gives an error page and not half a file.
    """
    if extension not in EXPORT_FORMATS:
        raise RefusedError("Exports come as csv, xlsx or jsonl.")
    stream = TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_table(stream, extension, columns, rows)
    stream.seek(0)
    return FileResponse(
        stream,
        as_attachment=True,
        filename=file_name(name, extension),
        content_type=EXPORT_FORMATS[extension],
    )


def document_download(name: str, extension: str, value: Any) -> FileResponse:
    if extension not in DOCUMENT_TYPES:
        raise RefusedError("Definitions come as json or yaml.")
    return FileResponse(
        BytesIO(write_document(value, extension).encode()),
        as_attachment=True,
        filename=file_name(name, extension),
        content_type=DOCUMENT_TYPES[extension],
    )


def toggle_archive(thing: Any) -> HttpResponseRedirect:
    thing.is_archived = not thing.is_archived
    thing.save(update_fields=["is_archived"])
    return HttpResponseRedirect(thing.get_absolute_url())
