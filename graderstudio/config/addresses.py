"""Settings that are URLs. A URL may hold a password, so no message here repeats one."""

import os
import re
from email.utils import parseaddr
from typing import NamedTuple
from urllib.parse import SplitResult, unquote, urlsplit

from graderstudio.config.refusal import malformed, refusal

_WEB_PORTS = {"http": 80, "https": 443}
_SMTP_PORTS = {"smtp": 587, "smtps": 465, "smtp+plain": 25}
_HOST = re.compile(r"[a-z0-9.-]+|[a-f0-9:.]+")
_EMAIL_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+")


class MailServer(NamedTuple):
    host: str = ""
    port: int = 25
    user: str = ""
    password: str = ""
    starts_tls: bool = False
    is_tls: bool = False


def read_url(name: str, example: str) -> SplitResult | None:
    """Return the URL in an environment variable, or None if it isn't set."""
    text = os.environ.get(name, "").strip()
    if not text:
        return None
    try:
        url = urlsplit(text)
        _ = url.port  # It is only checked when it is read.
    except ValueError:
        raise malformed(name, example) from None
    # A bare / or # in a password ends the host early, and the rest would be shown as an address.
    if "@" in url.path + url.fragment:
        raise refusal(f"{name} can't be read. In a password, write / as %2F and # as %23.")
    return url


def public_url() -> tuple[str, str]:
    """The origin, spelt as a browser sends it, and its host. Both are empty if it isn't set."""
    name = "GRADERSTUDIO_URL"
    example = "https://graders.example.com, with no path."
    url = read_url(name, example)
    if url is None:
        return "", ""
    host = url.hostname or ""
    has_extras = url.path.strip("/") or url.query or url.fragment or "@" in url.netloc
    if url.scheme not in _WEB_PORTS or not _HOST.fullmatch(host) or has_extras:
        raise malformed(name, example)
    if ":" in host:  # An IPv6 address.
        host = f"[{host}]"
    is_default_port = url.port in (None, _WEB_PORTS[url.scheme])
    port = "" if is_default_port else f":{url.port}"
    return f"{url.scheme}://{host}{port}", host


def mail_server() -> MailServer:
    """The SMTP server to send through. Its host is empty if none is set."""
    name = "GRADERSTUDIO_SMTP_URL"
    example = "smtp://user:password@mail.example.com:587"
    url = read_url(name, example)
    if url is None:
        return MailServer()
    has_extras = url.path.strip("/") or url.query or url.fragment
    if url.scheme not in _SMTP_PORTS or not url.hostname or has_extras:
        raise malformed(name, example)
    return MailServer(
        host=url.hostname,
        port=url.port or _SMTP_PORTS[url.scheme],
        user=unquote(url.username or ""),
        password=unquote(url.password or ""),
        starts_tls=url.scheme == "smtp",
        is_tls=url.scheme == "smtps",
    )


def mail_sender(*, required: bool) -> str:
    name = "GRADERSTUDIO_EMAIL_FROM"
    sender = os.environ.get(name, "").strip()
    _, address = parseaddr(sender)
    is_address = sender.isprintable() and _EMAIL_ADDRESS.fullmatch(address)
    if required and not is_address:
        raise refusal(
            f"{name} must be the address that e-mail comes from, such as graders@example.com."
        )
    return sender
