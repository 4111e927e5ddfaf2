"""Where a provider is, and how to sign in to it."""

import ipaddress
import re
from dataclasses import dataclass, field
from typing import Literal
from urllib.parse import SplitResult, parse_qsl, quote, urlencode, urlsplit

AuthHeader = Literal["authorization", "api-key"]

_PASTED_ROUTE = re.compile(r"/(?:chat/completions|completions|responses|embeddings)$")
_AZURE_DEPLOYMENTS = "/openai/deployments"
_MIN_REAL_KEY_LENGTH = 8


@dataclass(frozen=True, slots=True)
class Endpoint:
    base_url: str
    api_key: str = field(default="", repr=False)
    name: str = ""
    auth_header: AuthHeader = "authorization"
    api_version: str = ""
    timeout: float = 120.0
    """Seconds for one whole request, from connecting to the last byte of the reply."""

    @property
    def title(self) -> str:
        """What messages call this connection."""
        return f"“{self.name}”" if self.name else "The provider"

    @property
    def is_loopback(self) -> bool:
        host = self._parts().hostname or ""
        try:
            address = ipaddress.ip_address(host)
        except ValueError:
            return host == "localhost" or host.endswith(".localhost")
        return address.is_loopback or address.is_unspecified

    def headers(self) -> dict[str, str]:
        """The headers that carry the key. Raises ValueError if no header could hold it."""
        key = self.api_key.strip(" ")
        if not key:
            return {}
        if not (key.isascii() and key.isprintable()):
            raise ValueError(
                "The API key holds a line break or an unusual character. Copy and paste it again."
            )
        if self.auth_header == "api-key":
            return {"api-key": key}
        headers = {"authorization": f"Bearer {key}"}
        if self._parts().hostname == "api.anthropic.com":
            # Its list of models is outside the OpenAI-compatible part of its API.
            headers |= {"x-api-key": key, "anthropic-version": "2023-06-01"}
        return headers

    def candidate_urls(self) -> list[str]:
        """The base URLs that the entered one may stand for, the likeliest first, with no query."""
        parts = self._parts()
        entered = normalise_base_url(self.base_url).partition("?")[0]
        if _AZURE_DEPLOYMENTS in parts.path:
            return [entered]
        if parts.path.endswith("/v1"):
            candidates = [entered, entered.removesuffix("/v1")]
        else:
            candidates = [entered, f"{entered}/v1"]
        is_azure_resource = self.auth_header == "api-key" and parts.path in ("", "/openai")
        if is_azure_resource:
            has_dated_version = self._version()[:1].isdigit()
            path = _AZURE_DEPLOYMENTS if has_dated_version else "/openai/v1"
            candidates.insert(0, f"{parts.scheme}://{parts.netloc}{path}")
        return list(dict.fromkeys(candidates))

    def url(self, base_url: str, route: str, model: str) -> str:
        """The URL of a route such as "chat/completions", under one of the `candidate_urls`."""
        root, azure_path, deployment = base_url.partition(_AZURE_DEPLOYMENTS)
        if azure_path and route == "models":
            base_url = f"{root}/openai"
        elif azure_path and not deployment:
            # On Azure, the model's name is the name of its deployment.
            base_url = f"{base_url}/{quote(model, safe='', errors='replace')}"
        return f"{base_url}/{route}{_query(self._version())}"

    def with_api_version(self, base_url: str) -> str:
        """One of the `candidate_urls` as it is stored: with any `api-version` that was entered."""
        return base_url + _query(_api_version(self._parts()))

    def redact(self, text: str) -> str:
        """Take the key out of something that a provider said."""
        key = self.api_key.strip()
        if not key:
            return text
        url_encoded = quote(key, safe="", errors="replace")
        pattern = f"{re.escape(key)}|{re.escape(url_encoded)}"
        if not self.has_real_key:
            # A short placeholder such as "x" is also a part of ordinary words.
            pattern = rf"\b(?:{pattern})\b"
        return re.sub(pattern, "[key]", text)

    @property
    def has_real_key(self) -> bool:
        """Whether the key is a secret. Local servers are often given a placeholder, like "none"."""
        return len(self.api_key.strip()) >= _MIN_REAL_KEY_LENGTH

    def _parts(self) -> SplitResult:
        return urlsplit(normalise_base_url(self.base_url))

    def _version(self) -> str:
        return self.api_version.strip() or _api_version(self._parts())


def normalise_base_url(url: str) -> str:
    """Tidy a pasted address, keeping Azure's `api-version`. Raises ValueError in plain words."""
    parts = _split(url.strip())
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError(
            "The address must start with https:// or http:// and name a server, "
            "as in https://api.openai.com/v1."
        )
    if "@" in parts.netloc:
        raise ValueError("Take the user name and password out of the address. Use the key field.")
    if any(name != "api-version" for name, _ in parse_qsl(parts.query, keep_blank_values=True)):
        raise ValueError("Take the “?” and all after it out of the address. Use the key field.")
    path = _PASTED_ROUTE.sub("", parts.path.rstrip("/")).rstrip("/")
    return f"{parts.scheme}://{parts.netloc}{path}{_query(_api_version(parts))}"


def _split(url: str) -> SplitResult:
    if not url.isprintable() or " " in url:
        raise ValueError("The address can't hold spaces or line breaks.")
    try:
        parts = urlsplit(url)
        # urlsplit checks neither of these, so use each to see whether it raises.
        _ = parts.port
        (parts.hostname or "").encode("idna")
    except ValueError:
        raise ValueError("The server's name or port number in the address is not valid.") from None
    return parts


def _api_version(parts: SplitResult) -> str:
    return dict(parse_qsl(parts.query)).get("api-version", "")


def _query(api_version: str) -> str:
    return f"?{urlencode({'api-version': api_version})}" if api_version else ""
