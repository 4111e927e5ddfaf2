"""Clients for servers that speak the OpenAI protocol, and a small local embedding model."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from graderstudio.providers.standalone import Provider

__all__ = ["connect"]


def connect(base_url: str | None = None, api_key: str | None = None, model: str = "") -> "Provider":
    """Return the models for a `graderstudio.engine.Grader` to call.

    The address and the key default to OPENAI_BASE_URL and OPENAI_API_KEY. `model` serves the
    graders that name none.
    """
    from graderstudio.providers.standalone import Provider, endpoint_for

    return Provider(endpoint_for(base_url, api_key), model)
