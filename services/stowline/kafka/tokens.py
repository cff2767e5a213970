"""Tokens for SASL/OAUTHBEARER: from a file that another program renews, or from an OAuth 2.0 token endpoint."""

from __future__ import annotations

import asyncio
import re
import ssl
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote_plus

import httpx
from aiokafka.abc import AbstractTokenProvider
from aiokafka.errors import KafkaConnectionError

from stowline.kafka.internals import notice_refused_tokens
from stowline.kafka.settings import ANSWER_SECONDS, OAuth

RENEW_AFTER = 0.8
"""Of a token's life."""
UNKNOWN_LIFE_SECONDS = 60.0
QUIET_SECONDS = 1.0
"""Between two requests. After a fault, aiokafka asks some twenty times a second."""
_TOKEN = re.compile(r"[\w.~+/-]+=*", re.ASCII)


class NoToken(KafkaConnectionError):
    """aiokafka tries again after a connection error, while any other would end its background tasks."""

    def __init__(self, why: str, *, will_pass: bool = False) -> None:
        super().__init__(why)
        self.why, self.will_pass = why, will_pass


class Tokens(AbstractTokenProvider):
    """aiokafka asks at each new connection."""

    def __init__(self, oauth: OAuth, tls: ssl.SSLContext) -> None:
        notice_refused_tokens()
        self._oauth, self._tls = oauth, tls
        self._token = ""
        self._fault: NoToken | None = None
        self._renew_at = self._ends_at = self._quiet_until = 0.0
        self._asking = threading.Lock()

    async def token(self) -> str:
        return await asyncio.to_thread(self._read if self._oauth.token_file else self._current)

    def extensions(self) -> dict[str, str]:
        return dict(self._oauth.extensions)

    def forget(self) -> None:
        """The broker has refused the token, perhaps since its signing key was changed."""
        self._renew_at = self._ends_at = 0.0

    def _read(self) -> str:
        name = f"STOWLINE_KAFKA_OAUTH_TOKEN_FILE {self._oauth.token_file!r}"
        try:
            token = Path(self._oauth.token_file or "").read_text(encoding="utf-8-sig", errors="replace").strip()
        except OSError as error:
            raise NoToken(f"cannot read {name}: {error.strerror}; give a file that this user can read") from None
        if not _TOKEN.fullmatch(token):
            # An empty one may be in the middle of being written.
            raise NoToken(f"{name} holds no token; write the token alone, on one line", will_pass=not token)
        return token

    def _current(self) -> str:
        with self._asking:
            if (now := time.monotonic()) >= max(self._renew_at, self._quiet_until):
                try:
                    self._token, life = self._ask()
                except NoToken as fault:
                    self._fault = fault
                else:
                    self._fault, self._renew_at, self._ends_at = None, now + RENEW_AFTER * life, now + life
                self._quiet_until = time.monotonic() + QUIET_SECONDS
            if self._fault and time.monotonic() >= self._ends_at:
                raise NoToken(self._fault.why, will_pass=self._fault.will_pass)
            return self._token

    def _ask(self) -> tuple[str, float]:
        """By the client credentials grant (RFC 6749, 4.4). Gives the token and its life in seconds."""
        oauth = self._oauth
        endpoint = f"the token endpoint {oauth.token_url}"
        form = {"grant_type": "client_credentials"} | ({"scope": oauth.scope} if oauth.scope else {})
        client = quote_plus(oauth.client_id or ""), quote_plus(oauth.client_secret or "")
        try:
            response = httpx.post(
                oauth.token_url or "",
                data=form,
                auth=client,
                verify=self._tls,
                timeout=ANSWER_SECONDS,
                trust_env=not oauth.is_local,  # A proxy would see the secret of a plain request.
            )
        except httpx.HTTPError as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                remedy = "check its host name, or add its authority to STOWLINE_KAFKA_CA_FILE"
                raise NoToken(f"the certificate of {endpoint} is not trusted: {error}; {remedy}") from None
            raise NoToken(f"cannot reach {endpoint}: {error}", will_pass=True) from None
        answer, status = _fields(response), response.status_code
        if status >= 500 or status in (408, 429):
            raise NoToken(f"{endpoint} answered {status}", will_pass=True)
        token = answer.get("access_token")
        if status != 200 or not (isinstance(token, str) and _TOKEN.fullmatch(token)):
            said = ", ".join(repr(answer[name])[:200] for name in ("error", "error_description") if name in answer)
            raise NoToken(
                f"{endpoint} gave {oauth.client_id!r} no token ({status}{said and ': '}{said}); "
                "check STOWLINE_KAFKA_OAUTH_TOKEN_URL, _CLIENT_ID, _CLIENT_SECRET and _SCOPE"
            )
        with suppress(KeyError, TypeError, ValueError, OverflowError):
            return token, float(int(answer["expires_in"]))
        return token, UNKNOWN_LIFE_SECONDS


def _fields(response: httpx.Response) -> dict[str, Any]:
    with suppress(ValueError):
        if isinstance(answer := response.json(), dict):
            return answer
    return {}
