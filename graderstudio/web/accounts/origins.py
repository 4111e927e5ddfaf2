"""Where a request comes from, for throttling."""

from datetime import timedelta
from ipaddress import IPv6Address, IPv6Network, ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from graderstudio.accounts.throttling import KNOWN_BROWSER, account_key

COOKIE = "graderstudio_known"
REMEMBERED_FOR = timedelta(days=365)

_IPV6_CUSTOMER_PREFIX = 64


def origin_of(request: HttpRequest, email: str) -> str:
    """Return `KNOWN_BROWSER` if the browser is remembered for this account, or else its address."""
    known_for = request.get_signed_cookie(COOKIE, default=None, max_age=REMEMBERED_FOR)
    return KNOWN_BROWSER if known_for == account_key(email) else client_address(request)


def remember_browser(response: HttpResponse, email: str) -> HttpResponse:
    """Set the cookie by which `origin_of` knows that this browser has signed in to the account."""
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
    """Return the client's IP address or, for IPv6, its network.

    Only the last hop of X-Forwarded-For is trusted: our proxy writes that, and the client the rest.
    """
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.BEHIND_PROXY else ""
    last_hop = forwarded.rpartition(",")[2].strip()
    return _network(last_hop) or _network(request.META.get("REMOTE_ADDR", ""))


def _network(text: str) -> str:
    """Return the address in a standard form, or "" if the text isn't an address."""
    try:
        address = ip_address(_without_port(text))
    except ValueError:
        return ""
    if not isinstance(address, IPv6Address):
        return str(address)
    if address.ipv4_mapped:
        return str(address.ipv4_mapped)
    # An IPv6 customer has a whole network, so that counts as one address.
    return str(IPv6Network((int(address), _IPV6_CUSTOMER_PREFIX), strict=False))


def _without_port(text: str) -> str:
    if text.startswith("["):  # [2001:db8::1]:443
        return text[1:].partition("]")[0]
    if text.count(":") == 1:  # 192.0.2.1:443
        return text.partition(":")[0]
    return text
