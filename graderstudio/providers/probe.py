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
    ok: bool
    message: str
    models: list[str]
    base_url: str
    """The form of the address that worked, or else the one that was given."""


def probe(endpoint: Endpoint, model: str = "") -> Probe:
    """List the provider's models and, given one, ask it for a word. Never raises."""
    listing = _list_models(_within(endpoint, _LIST_SECONDS))
    if not model.strip():
        return listing
    # The chat call has the last word: some providers list no models, or list them to anyone.
    found = replace(endpoint, base_url=listing.base_url)
    return _try_model(_within(found, _CHAT_SECONDS), model.strip(), listing.models)


def _within(endpoint: Endpoint, seconds: float) -> Endpoint:
    return replace(endpoint, timeout=min(endpoint.timeout, seconds))


def _list_models(endpoint: Endpoint) -> Probe:
    with closing(RetryingClient(endpoint, concurrency=1, retry=_NO_RETRIES)) as channel:
        try:
            names = channel.call("models", "", _model_names)
        except EngineError as error:
            return Probe(False, str(error), [], endpoint.base_url)
    if names is None:
        message = (
            f"{endpoint.title} answers, but lists no models at {endpoint.base_url.strip()}. "
            "Check the address, or enter a model's name and test again."
        )
        return Probe(False, message, [], endpoint.base_url)
    clean = endpoint.redact if endpoint.has_real_key else str
    models = sorted({storable_text(clean(name)) for name in names})
    count = f"{len(models) or 'no'} model{'' if len(models) == 1 else 's'}"
    message = f"Connected, and found {count}. Test with a model to check that it answers."
    return Probe(True, message, models, endpoint.base_url_for(channel.form))


def _model_names(send: Send) -> list[str] | None:
    """None if there is no list at this address."""
    try:
        document = send(None)
    except Fault as fault:
        if fault.cause in (Cause.WRONG_ADDRESS, Cause.UNKNOWN_MODEL):
            return None
        raise
    # Ollama sends null for the list when it has no models.
    entries = document.get("data", False) if isinstance(document, dict) else document
    if not isinstance(entries, list | None):
        return None
    names = (entry.get("id") if isinstance(entry, dict) else entry for entry in entries or ())
    return [name for name in names if isinstance(name, str)]


def _try_model(endpoint: Endpoint, model: str, models: list[str]) -> Probe:
    question = [{"role": "user", "content": "Reply with OK."}]
    with ProviderClient(endpoint, concurrency=1, retry=_NO_RETRIES) as client:
        try:
            client.chat(ChatRequest(model, question, params={"max_tokens": 16}))
        except EngineError as error:
            # A reasoning model can spend the few tokens on thinking, which shows that it works.
            if not (isinstance(error, GradingError) and error.kind is ErrorKind.CUT_OFF):
                return Probe(
                    False, f"{error}{_suggestion(model, models)}", models, endpoint.base_url
                )
        return Probe(True, f"Connected, and “{model}” answered.", models, client.base_url)


def _suggestion(model: str, models: list[str]) -> str:
    # Gemini lists "models/gemini-…" and takes the name with or without that prefix.
    if not models or model in models or f"models/{model}" in models:
        return ""
    closest = difflib.get_close_matches(model, models, n=_MODELS_SUGGESTED, cutoff=0)
    return f" The closest names that it lists are: {', '.join(closest)}."
