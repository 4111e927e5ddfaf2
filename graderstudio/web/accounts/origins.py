"""Where a request comes from, for throttling."""

from datetime import timedelta
from ipaddress import IPv6Address, IPv6Network, ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from graderstudio.accounts.throttling import KNOWN_BROWSER, account_key

COOKIE = "graderstudio_known"
REMEMBERED_FOR = timedelta(days=365)


def origin_of(request: HttpRequest, email: str) -> str:
    known_for = request.get_signed_cookie(COOKIE, default=None, max_age=REMEMBERED_FOR)
    return KNOWN_BROWSER if known_for == account_key(email) else client_address(request)


def remember_browser(response: HttpResponse, email: str) -> HttpResponse:
    response.set_signed_cookie(
        COOKIE,
        account_key(email),
        max_age=REMEMBERED_FOR,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


def client_address(request: HttpRequest) -> str:
    """Only the last hop of X-Forwarded-For is our proxy's word. The client writes the rest."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_PROXY else ""
    last_hop = forwarded.rpartition(",")[2].strip()
    return _network(last_hop) or _network(request.META.get("REMOTE_ADDR", ""))


def _network(text: str) -> str:
    """Empty if it isn't an address. An IPv6 customer has a whole /64, so that counts as one."""
    try:
        address = ip_address(_without_port(text))
    except ValueError:
        return ""
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or IPv6Network((int(address), 64), strict=False))
    return str(address)


def _without_port(text: str) -> str:
    if text.startswith("["):
        return text[1:].partition("]")[0]
    return text.partition(":")[0] if text.count(":") == 1 else text
