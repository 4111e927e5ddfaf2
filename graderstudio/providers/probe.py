"""The "Test connection" button."""

import difflib
from contextlib import closing
from dataclasses import dataclass, replace

from graderstudio.common.storable import storable_text
from graderstudio.engine.errors import EngineError, ErrorKind, GradingError
from graderstudio.engine.models import ChatRequest
from graderstudio.providers.client import ProviderClient
from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.faults import Cause, Fault
from graderstudio.providers.transport.retry import RetryPolicy
from graderstudio.providers.transport.retrying_client import RetryingClient, Send

_LIST_SECONDS = 8.0
_CHAT_SECONDS = 25.0
"""A local server may have to load the model first."""
_NO_RETRIES = RetryPolicy(attempts=1, connect_attempts=1)
_MODELS_SUGGESTED = 5


@dataclass(frozen=True, slots=True)
class Probe:
    """The outcome of testing a connection."""

    ok: bool
    message: str
    models: list[str]
    base_url: str
    """The base URL that worked, or else the one that was entered."""


def probe(endpoint: Endpoint, model: str = "") -> Probe:
    """List the provider's models and, given one, ask it for a word. Never raises."""
    listing = _list_models(_with_timeout_at_most(endpoint, _LIST_SECONDS))
    model = model.strip()
    if not model:
        return listing
    # The chat call decides: some providers list no models, or list them to anyone.
    corrected = replace(endpoint, base_url=listing.base_url)
    return _try_model(_with_timeout_at_most(corrected, _CHAT_SECONDS), model, listing.models)


def _with_timeout_at_most(endpoint: Endpoint, seconds: float) -> Endpoint:
    return replace(endpoint, timeout=min(endpoint.timeout, seconds))


def _list_models(endpoint: Endpoint) -> Probe:
    with closing(RetryingClient(endpoint, concurrency=1, retry=_NO_RETRIES)) as client:
        try:
            names = client.call("models", "", _model_names)
        except EngineError as error:
            return Probe(False, str(error), [], endpoint.base_url)
    if names is None:
        message = (
            f"{endpoint.title} answers, but lists no models at {endpoint.base_url.strip()}. "
            "Check the address, or enter a model's name and test again."
        )
        return Probe(False, message, [], endpoint.base_url)
    if endpoint.has_real_key:
        names = [endpoint.redact(name) for name in names]
    models = sorted({storable_text(name) for name in names})
    count = "1 model" if len(models) == 1 else f"{len(models) or 'no'} models"
    message = f"Connected, and found {count}. Test with a model to check that it answers."
    return Probe(True, message, models, endpoint.with_api_version(client.base_url))


def _model_names(send: Send) -> list[str] | None:
    """Fetch the names of the provider's models. Return None if this address has no list."""
    try:
        document = send(None)
    except Fault as fault:
        if fault.cause in (Cause.WRONG_ADDRESS, Cause.UNKNOWN_MODEL):
            return None
        raise
    if isinstance(document, dict) and "data" not in document:
        return None
    entries = document["data"] if isinstance(document, dict) else document
    if entries is None:  # Ollama sends null for the list when it has no models.
        return []
    if not isinstance(entries, list):
        return None
    names = (entry.get("id") if isinstance(entry, dict) else entry for entry in entries)
    return [name for name in names if isinstance(name, str)]


def _try_model(endpoint: Endpoint, model: str, models: list[str]) -> Probe:
    question = [{"role": "user", "content": "Reply with OK."}]
    with ProviderClient(endpoint, concurrency=1, retry=_NO_RETRIES) as client:
        try:
            client.chat(ChatRequest(model, question, params={"max_tokens": 16}))
        except EngineError as error:
            # A reasoning model can spend the few tokens on thinking, which shows that it works.
            was_cut_off = isinstance(error, GradingError) and error.kind is ErrorKind.CUT_OFF
            if not was_cut_off:
                message = f"{error}{_suggestion(model, models)}"
                return Probe(False, message, models, endpoint.base_url)
        return Probe(True, f"Connected, and “{model}” answered.", models, client.base_url)


def _suggestion(model: str, models: list[str]) -> str:
    """A sentence naming the listed models closest to this one, or "" if it is listed itself."""
    # Gemini lists "models/gemini-…" and takes the name with or without that prefix.
    if not models or model in models or f"models/{model}" in models:
        return ""
    closest = difflib.get_close_matches(model, models, n=_MODELS_SUGGESTED, cutoff=0)
    return f" The closest names that it lists are: {', '.join(closest)}."
