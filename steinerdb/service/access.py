"""Who may ask the HTTP service: not a web page of another site, and with a token only those who have it."""

import hmac
import re
from collections.abc import Iterable
from contextlib import suppress
from ipaddress import IPv6Address
from typing import NamedTuple

from starlette.datastructures import Headers

from steinerdb.errors import SteinerDBError

LOOPBACK_NAMES = frozenset({"localhost", "127.0.0.1", "::1"})
_AUTHORITY = re.compile(r"(?:([\w.-]+)|\[([0-9a-f:.]+)\])(?::(\d+))?", re.ASCII)
_TOKEN = re.compile(r"[!-~]+")  # what a header can carry as one word


class Site(NamedTuple):
    name: str
    port: str | None


class Access:
    def __init__(self, token: str | None = None, allowed_hosts: Iterable[str] = (), own_host: str = "") -> None:
        """`own_host` is the name on which the service listens."""
        if token is not None and not _TOKEN.fullmatch(token):
            problem = "STEINERDB_TOKEN cannot be sent in a header. Choose one of ASCII characters, with no space."
            raise SteinerDBError("invalid_request", problem)
        self.token = token
        self._allowed = frozenset(map(_allowed_name, allowed_hosts))
        self._own = LOOPBACK_NAMES | {own_host.lower()}

    def check_site(self, headers: Headers, local_address: str) -> None:
        """A page can point its own name at our address, and can post to any. Its browser then says so in a header."""
        own = self._own | {local_address}
        host = _site(headers.get("host", ""))
        if not host or host.name not in own | self._allowed:
            raise SteinerDBError(
                "host_not_allowed",
                f"This service does not go by the name {headers.get('host', '')!r}. Start it with --allow-host NAME.",
            )
        if "origin" not in headers:
            return
        origin = _site(headers["origin"].partition("://")[2])
        # Another port is another site. But a proxy in front of an allowed name has a port of its own.
        if not (origin and (origin.name in self._allowed or (origin.name in own and origin.port == host.port))):
            raise _foreign_page(repr(headers["origin"]))

    def check_caller(self, headers: Headers) -> None:
        """For the routes that read the graph."""
        if "origin" not in headers and headers.get("sec-fetch-site") in ("cross-site", "same-site"):
            raise _foreign_page("another site")  # as its image or script, which has no Origin
        if self.token is None:
            return
        scheme, _, given = headers.get("authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not hmac.compare_digest(given.strip().encode(), self.token.encode()):
            problem = (
                "The token is missing or wrong. Send the service's STEINERDB_TOKEN as `Authorization: Bearer ...`."
            )
            raise SteinerDBError("unauthorized", problem)


def _site(authority: str) -> Site | None:
    parts = _AUTHORITY.fullmatch(authority.lower())
    return Site(parts[1] or parts[2], parts[3]) if parts else None


def _allowed_name(given: str) -> str:
    with suppress(ValueError):
        return str(IPv6Address(given))
    if site := _site(given):
        return site.name
    problem = f"--allow-host is {given!r}, but must be one name or address, such as graph.example.org."
    raise SteinerDBError("invalid_request", problem)


def _foreign_page(site: str) -> SteinerDBError:
    problem = f"A web page of {site} may not use this service. Ask from a program, or from the service's own page."
    return SteinerDBError("origin_not_allowed", problem)
