"""Ask a provider for embeddings, in requests that it accepts, and check what comes back."""

import base64
import itertools
import json
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graderstudio.common.storable import storable_text
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.models import Embedding
from graderstudio.providers.chat.completions import read_usage
from graderstudio.providers.transport.faults import Cause, Fault
from graderstudio.providers.transport.responses import without_echo
from graderstudio.providers.transport.retrying_client import RetryingClient, Send

_SHORTEST_CUT = 100
"""Every model takes this many characters, so a refusal of fewer has another cause."""
_LONGEST_CUT = 200_000
"""More characters than any model takes, so that a huge text needs few tries."""
_TOO_MUCH = re.compile(
    r"too (large|long|many (tokens|inputs))|batch size|tokens per (request|submitted batch)"
    r"|maximum (input|sequence) length|(less|fewer) than \d+ tokens|can be in one batch"
)
_NOT_OFFERED = re.compile(
    r"not support(ed for)? embed|not (an )?embedding model|embeddings? (is|are) not supported"
    r"|not allowed to generate embeddings|embeddings operation does not work"
)


def fetch_embeddings(client: RetryingClient, model: str, texts: Sequence[str]) -> list[Embedding]:
    """Embed the texts in one request if the provider takes it.

    If it finds the request too long, several texts are sent in halves, and a single one is cut.
    """
    try:
        return client.call("embeddings", model, partial(_request_embeddings, model, texts))
    except GradingError as error:
        cannot_shrink = len(texts) == 1 and len(texts[0]) <= _SHORTEST_CUT
        if error.kind is not ErrorKind.PROMPT_TOO_LONG or cannot_shrink:
            raise
    if len(texts) > 1:
        middle = len(texts) // 2
        first_half = fetch_embeddings(client, model, texts[:middle])
        second_half = fetch_embeddings(client, model, texts[middle:])
        return first_half + second_half
    (text,) = texts
    length = min(len(text) * 2 // 3, _LONGEST_CUT)
    (embedding,) = fetch_embeddings(client, model, [text[:length]])
    return [replace(embedding, was_cut=True)]


def _request_embeddings(model: str, texts: Sequence[str], send: Send) -> list[Embedding]:
    body = {"model": model, "input": [storable_text(text) for text in texts]}
    try:
        document = send(json.dumps(body).encode())
    except Fault as fault:
        fault.cause = _cause_of(fault, len(texts))
        raise
    vectors = _vectors(document, len(texts))
    usage = read_usage(document.get("usage"))
    shares = _split_tokens(usage.prompt_tokens if usage else 0, texts)
    return [
        Embedding(vector, model, tokens=share)
        for vector, share in zip(vectors, shares, strict=True)
    ]


def _cause_of(fault: Fault, count: int) -> Cause:
    """The cause of a failed request for `count` embeddings.

    Embedding servers have their own words for these, and some send them with a 500.
    """
    words = without_echo(fault.detail)
    is_missing = fault.cause in (Cause.WRONG_ADDRESS, Cause.UNKNOWN_MODEL) or fault.status == 501
    if is_missing or _NOT_OFFERED.search(words):
        return Cause.NO_EMBEDDINGS
    if fault.cause in (Cause.REJECTED, Cause.SERVER_FAULT) and _TOO_MUCH.search(words):
        return Cause.TOO_LONG
    if fault.cause is Cause.OVERSIZED and count > 1:
        return Cause.TOO_LONG  # So that the texts are sent in halves.
    return fault.cause


def _vectors(document: Any, count: int) -> list[NDArray[np.float32]]:
    entries = document.get("data") if isinstance(document, dict) else None
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise Fault(Cause.BAD_EMBEDDINGS, "its reply held no list of them")
    if len(entries) != count:
        raise Fault(Cause.BAD_EMBEDDINGS, f"asked for {count}, and got {len(entries)}")
    vectors = [_vector(entry.get("embedding")) for entry in _in_order(entries)]
    if len({len(vector) for vector in vectors}) > 1:
        raise Fault(Cause.BAD_EMBEDDINGS, "they differ in size")
    return vectors


def _in_order(entries: list[dict[str, Any]]) -> list[dict[str, Any]]:
    # Some servers leave out an index of 0, and some number nothing.
    indexes = [entry.get("index") or 0 for entry in entries]
    if not any(indexes):
        return entries
    try:
        return [entries[indexes.index(position)] for position in range(len(entries))]
    except ValueError:
        raise Fault(Cause.BAD_EMBEDDINGS, "they are numbered wrongly") from None


def _vector(value: Any) -> NDArray[np.float32]:
    try:
        with np.errstate(over="ignore"):
            vector = np.array(_numbers(value), dtype=np.float32)
    except (OverflowError, ValueError):
        raise Fault(Cause.BAD_EMBEDDINGS, "one is not a list of numbers") from None
    if not np.isfinite(vector).all() or not vector.any():
        raise Fault(Cause.BAD_EMBEDDINGS, "one is blank or holds an impossible number")
    return vector


def _numbers(value: Any) -> Any:
    """The numbers of one embedding, which comes as a list or as base64 of 32-bit floats."""
    if isinstance(value, str):
        return np.frombuffer(base64.b64decode(value, validate=True), dtype="<f4")
    if isinstance(value, list) and set(map(type, value)) <= {int, float}:
        return value
    raise ValueError(value)


def _split_tokens(tokens: int, texts: Sequence[str]) -> list[int]:
    """Divide a request's tokens among its texts, by length.

    Rounding the running total, not each share, makes the shares add up.
    """
    lengths = (len(text) or 1 for text in texts)
    running_lengths = list(itertools.accumulate(lengths, initial=0))
    running_tokens = (tokens * length // running_lengths[-1] for length in running_lengths)
    return [after - before for before, after in itertools.pairwise(running_tokens)]
