"""Who may ask, from where, and how much."""

from __future__ import annotations

import hmac
import ipaddress
import re
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from stowline.board.heavy_queue import IN_WORKER
from stowline.board.problems import problem

BODY_BYTES = 32 * 2**20
TOO_LARGE = f"The body is larger than the limit of {BODY_BYTES >> 20} MiB. Send it in parts."
SLASH = "\x1f"
"""Stands for a slash inside an id while the path is routed. No id can hold a control character."""
MOST_OFFERED = 4
PROBES = ("/healthz", "/readyz", "/metrics")
_QUOTE = re.compile(r"/v1/voyages/[^/]+/quote")


@dataclass(frozen=True)
class Access:
    read_tokens: tuple[str, ...] = field(default=(), repr=False)
    write_tokens: tuple[str, ...] = field(default=(), repr=False)
    hosts: tuple[str, ...] = ()
    """The names that it answers to without a token, besides localhost and any IP address."""
    is_local: bool = True

    @property
    def has_tokens(self) -> bool:
        return bool(self.read_tokens or self.write_tokens)


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        scope = {**scope, "path": _path(scope)}
        # A request that comes from the queue has been here before.
        refusal = None if IN_WORKER in scope else self._refusal(scope["method"], scope["path"], Headers(scope=scope))
        await (refusal or self._app)(scope, _limited(receive), _hardened(send))

    def _refusal(self, method: str, path: str, headers: Headers) -> Response | None:
        reads = method in ("GET", "HEAD")
        if not self._is_for_us(headers.get("host", ""), path):
            why = f"This service does not answer to {headers.get('host')!r}. Add the name to --allowed-hosts."
            return problem(403, why, "unknown_host")
        if not reads and _is_cross_origin(headers):
            return problem(403, "A page on another origin may not post here.", "cross_origin")
        needs_token = self._access.has_tokens and (path.startswith("/v1") or path == "/metrics")
        if needs_token and (refusal := self._by_token(headers, reads or bool(_QUOTE.fullmatch(path)))):
            return refusal
        length = headers.get("content-length", "0")
        return problem(413, TOO_LARGE) if length.isdecimal() and int(length[:20]) > BODY_BYTES else None

    def _is_for_us(self, host: str, path: str) -> bool:
        """Without tokens, a site that points its own name at this address would be let in as the same origin."""
        access = self._access
        if access.has_tokens or "*" in access.hosts or (path in PROBES and not access.is_local):
            return True
        name = re.sub(r":\d*$", "", host.lower()).strip("[]").removesuffix(".")
        return name in ("", "localhost", *access.hosts) or name.endswith(".localhost") or _is_address(name)

    def _by_token(self, headers: Headers, reads: bool) -> Response | None:
        scheme, _, token = headers.get("authorization", "").partition(" ")
        token = token.strip() if scheme.lower() == "bearer" else ""
        # A scraper is given the same secret as the service, which is "old,new" while a token is changed.
        offered = token.split(",", MOST_OFFERED)[:MOST_OFFERED]
        if _is_among(offered, self._access.write_tokens):
            return None
        if not _is_among(offered, self._access.read_tokens):
            why = "The token is wrong." if token else "Send a token as `Authorization: Bearer TOKEN`."
            return problem(401, why, headers={"WWW-Authenticate": "Bearer"})
        return None if reads else problem(403, "This token only reads. Use the write token.", "read_only")


def _is_among(offered: list[str], tokens: tuple[str, ...]) -> bool:
    return any(hmac.compare_digest(each.strip().encode(), known.encode()) for each in offered for known in tokens)


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


def _is_cross_origin(headers: Headers) -> bool:
    """Browsers say where a request comes from, and a page cannot change that. Other clients say nothing."""
    if site := headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    try:
        return "origin" in headers and urlsplit(headers["origin"]).netloc.lower() != headers.get("host", "").lower()
    except ValueError:
        return True


def _path(scope: Scope) -> str:
    """The server has already turned %2F into a slash, which would split an id such as 2026/14."""
    raw = (scope.get("raw_path") or b"").decode("latin-1")
    if "%2f" not in raw.lower():
        return str(scope["path"])
    return "/".join(unquote(part).replace("/", SLASH) for part in raw.split("/"))


def _limited(receive: Receive) -> Receive:
    """A chunked body states no length."""
    size = 0

    async def counted() -> Message:
        nonlocal size
        message = await receive()
        size += len(message.get("body", b""))
        if size > BODY_BYTES:
            raise HTTPException(413, TOO_LARGE)
        return message

    return counted


def _hardened(send: Send) -> Send:
    async def with_headers(message: Message) -> None:
        if message["type"] == "http.response.start":
            given = dict(message["headers"])
            defaults = ((b"x-content-type-options", b"nosniff"), (b"cache-control", b"no-store"))
            message = {
                **message,
                "headers": [*message["headers"], *(pair for pair in defaults if pair[0] not in given)],
            }
        await send(message)

    return with_headers
