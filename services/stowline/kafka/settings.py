"""Where the broker is, how to sign in, and what the topics are called."""

from __future__ import annotations

import os
import re
import ssl
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from stowline.domain.base import InputError
from stowline.telemetry import logs

PROTOCOLS = ("PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL")
MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER")
COMPRESSIONS = ("gzip", "none", "snappy", "lz4", "zstd")
ANSWER_SECONDS = 5.0
"""How long a server has to answer a small request."""
_VARIABLE = "STOWLINE_KAFKA_"
_NAME = re.compile(r"[A-Za-z0-9._-]{1,200}")
_URL = re.compile(r"https?://(?:\[::1\]|[\w.-]+)(?::\d{1,5})?(?:/[!-~]*)?", re.ASCII)
_EXTENSION = re.compile(r"(?!auth=)([A-Za-z]+)=([ -~]+)")
_SERVER = re.compile(r"(?:\[([0-9A-Fa-f:]+)\]|([\w.-]+)):(\d{1,5})")


@dataclass(frozen=True)
class Topics:
    schedule: str = "stowline.schedule"
    bookings: str = "stowline.bookings"
    port_calls: str = "stowline.port-calls"
    changes: str = "stowline.changes"
    plans: str = "stowline.plans"
    metrics: str = "stowline.metrics"
    rejected: str = "stowline.rejected"
    plan_changes: str = "stowline.plan-changes"
    notices: str = "stowline.notices"
    jobs: str = "stowline.jobs"

    @property
    def inputs(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((self.schedule, self.bookings, self.port_calls)))

    @property
    def outputs(self) -> tuple[str, ...]:
        return (self.changes, self.plans, self.metrics, self.rejected, *self.optional)

    @property
    def optional(self) -> tuple[str, ...]:
        """Topics whose failure leaves the service ready.

        An account that was made for an earlier release has no right to them.
        """
        return (self.plan_changes, self.notices, self.jobs)


@dataclass(frozen=True)
class OAuth:
    """Where the tokens of OAUTHBEARER come from: `token_file`, or `token_url` with the client's id and secret."""

    token_file: str | None = None
    token_url: str | None = None
    client_id: str | None = None
    client_secret: str | None = field(default=None, repr=False)
    scope: str | None = None
    extensions: tuple[tuple[str, str], ...] = ()

    @property
    def is_local(self) -> bool:
        return urlsplit(self.token_url or "").hostname in ("localhost", "127.0.0.1", "::1")

    def require_one_source(self) -> None:
        name = f"{_VARIABLE}OAUTH"
        if bool(self.token_file) == bool(self.token_url):
            raise InputError(f"OAUTHBEARER needs one source of tokens; set {name}_TOKEN_URL or {name}_TOKEN_FILE")
        if not self.token_url:
            return
        if not (self.client_id and self.client_secret):
            raise InputError(f"{name}_TOKEN_URL is set; also set {name}_CLIENT_ID and {name}_CLIENT_SECRET")
        if not _URL.fullmatch(self.token_url) or not (self.token_url.startswith("https") or self.is_local):
            shown = self.token_url.rpartition("@")[2]
            raise InputError(f"{name}_TOKEN_URL is {shown!r}; write https://HOST/PATH, since the secret is sent there")


@dataclass(frozen=True)
class KafkaSettings:
    servers: str
    prefix: str = "stowline"
    topics: Topics = field(default_factory=Topics)
    partitions: int = 12
    replication: int | None = None
    """Of the topics that Stowline creates. None is three, or fewer on a cluster that is meant to be smaller."""
    security_protocol: str = "PLAINTEXT"
    sasl_mechanism: str = "PLAIN"
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None
    session_timeout: float = 10.0
    send_timeout: float = 15.0
    stall_after: float = 30.0
    oauth: OAuth = field(default_factory=OAuth)
    compression: str = "gzip"
    """gzip is the one codec that every client reads without an extra library."""
    idle_timeout: float = 180.0
    """Until an unused connection is closed. A load balancer may drop one without a word, and a send then hangs."""

    @classmethod
    def from_env(cls, servers: str, env: Mapping[str, str] | None = None) -> KafkaSettings:
        read = _Variables(os.environ if env is None else env)
        prefix = read.name("PREFIX", cls.prefix)
        names = {f.name: f"{prefix}.{f.name.replace('_', '-')}" for f in fields(Topics)}
        settings = cls(
            servers=servers,
            prefix=prefix,
            topics=Topics(**{topic: read.name(f"TOPIC_{topic.upper()}", name) for topic, name in names.items()}),
            partitions=read.count("PARTITIONS") or cls.partitions,
            replication=read.count("REPLICATION"),
            security_protocol=read.choice("SECURITY_PROTOCOL", PROTOCOLS),
            sasl_mechanism=read.choice("SASL_MECHANISM", MECHANISMS),
            username=read.text("USERNAME"),
            password=read.secret("PASSWORD"),
            ca_file=read.text("CA_FILE"),
            cert_file=read.text("CERT_FILE"),
            key_file=read.text("KEY_FILE"),
            session_timeout=read.seconds("SESSION_TIMEOUT", cls.session_timeout),
            send_timeout=read.seconds("SEND_TIMEOUT", cls.send_timeout),
            stall_after=read.seconds("STALL_AFTER", cls.stall_after),
            oauth=OAuth(
                token_file=read.text("OAUTH_TOKEN_FILE"),
                token_url=read.text("OAUTH_TOKEN_URL"),
                client_id=read.text("OAUTH_CLIENT_ID"),
                client_secret=read.secret("OAUTH_CLIENT_SECRET"),
                scope=read.text("OAUTH_SCOPE"),
                extensions=read.pairs("OAUTH_EXTENSIONS"),
            ),
            compression=read.choice("COMPRESSION", COMPRESSIONS),
            idle_timeout=read.seconds("IDLE_TIMEOUT", cls.idle_timeout),
        )
        settings.ssl_context()
        return settings

    def __post_init__(self) -> None:
        logs.hide(self.password)
        logs.hide(self.oauth.client_secret)
        self.addresses()
        self._require_sound_security()
        for name in self.topics.outputs:
            if (uses := [topic for topic, used in asdict(self.topics).items() if used == name])[1:]:
                raise InputError(f"the topics {' and '.join(uses)} are both named {name!r}; only inputs may share one")

    def _require_sound_security(self) -> None:
        protocol = f"{_VARIABLE}SECURITY_PROTOCOL is {self.security_protocol}"
        if self.uses_tokens:
            self.oauth.require_one_source()
        elif self.oauth != OAuth():
            raise InputError(
                f"a {_VARIABLE}OAUTH_ variable is set; also set {_VARIABLE}SASL_MECHANISM to OAUTHBEARER "
                f"and {_VARIABLE}SECURITY_PROTOCOL to SASL_SSL"
            )
        elif self.uses_sasl and not (self.username and self.password):
            raise InputError(f"{protocol}; also set {_VARIABLE}USERNAME and {_VARIABLE}PASSWORD")
        if not self.uses_sasl and (self.username or self.password):
            raise InputError(f"a Kafka username or password is set, but {protocol}; set it to SASL_SSL")
        if not self.uses_tls and (self.ca_file or self.cert_file):
            raise InputError(f"a Kafka certificate is set, but {protocol}; set it to SSL or SASL_SSL")
        if self.key_file and not self.cert_file:
            raise InputError(f"{_VARIABLE}KEY_FILE is set; also set {_VARIABLE}CERT_FILE")

    @property
    def uses_sasl(self) -> bool:
        return self.security_protocol.startswith("SASL")

    @property
    def uses_tokens(self) -> bool:
        return self.uses_sasl and self.sasl_mechanism == "OAUTHBEARER"

    @property
    def uses_tls(self) -> bool:
        return self.security_protocol.endswith("SSL")

    @property
    def bootstrap_servers(self) -> list[str]:
        return [server.strip() for server in self.servers.split(",")]

    def addresses(self) -> list[tuple[str, int]]:
        found = []
        for server in self.bootstrap_servers:
            match = _SERVER.fullmatch(server)
            if match is None or not 0 < int(match[3]) < 65536:
                shown = server.rpartition("@")[2]
                raise InputError(f"the Kafka address is {shown!r}; write HOST:PORT alone, such as 127.0.0.1:9092")
            found.append((match[1] or match[2], int(match[3])))
        return found

    def ssl_context(self) -> ssl.SSLContext | None:
        """Checks the broker's certificate and host name, against the system's authorities if no file is given."""
        if not self.uses_tls:
            return None
        reading = f"CA_FILE {self.ca_file!r}"
        try:
            context = self.trust()
            if self.cert_file:
                reading = f"CERT_FILE {self.cert_file!r} with its key"
                context.load_cert_chain(self.cert_file, self.key_file, password="")
        except OSError as error:
            raise InputError(f"cannot load {_VARIABLE}{reading}: {error}; give unencrypted PEM files") from error
        return context

    def trust(self, *, with_system: bool = False) -> ssl.SSLContext:
        """A context that trusts the authorities in `ca_file`, or the system's if there is no such file."""
        context = ssl.create_default_context(cafile=self.ca_file)
        if with_system:
            context.load_default_certs()
        # Python 3.13 began to refuse a private authority that has no key-usage extension, as `openssl req -x509`
        # makes them. Chain, dates and host name are checked all the same.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        return context

    def security(self) -> dict[str, Any]:
        """The keyword arguments that every aiokafka client takes."""
        return {
            "security_protocol": self.security_protocol,
            "ssl_context": self.ssl_context(),
            "sasl_mechanism": self.sasl_mechanism,
            "sasl_plain_username": self.username,
            "sasl_plain_password": self.password,
        }


@dataclass(frozen=True)
class _Variables:
    """The STOWLINE_KAFKA_* variables. An empty one counts as unset."""

    env: Mapping[str, str]

    def text(self, name: str) -> str | None:
        return self.env.get(_VARIABLE + name) or None

    def secret(self, name: str) -> str | None:
        path = self.text(f"{name}_FILE")
        try:
            return Path(path).read_text(encoding="utf-8-sig").rstrip("\r\n") if path else self.text(name)
        except (OSError, UnicodeDecodeError) as error:
            raise self._bad(f"{name}_FILE", "give a text file that this user can read") from error

    def name(self, name: str, default: str) -> str:
        value = self.text(name) or default
        if not _NAME.fullmatch(value):
            raise self._bad(name, "use up to 200 letters, digits, dots, dashes and underscores")
        return value

    def choice(self, name: str, allowed: tuple[str, ...]) -> str:
        value = {each.upper(): each for each in allowed}.get((self.text(name) or allowed[0]).upper())
        if value is None:
            raise self._bad(name, f"use one of {', '.join(allowed)}")
        return value

    def pairs(self, name: str) -> tuple[tuple[str, str], ...]:
        found = [_EXTENSION.fullmatch(pair.strip()) for pair in (self.text(name) or "").split(",") if pair.strip()]
        if not all(found):
            raise self._bad(name, "write NAME=VALUE with commas between, and letters alone in each name")
        return tuple((pair[1], pair[2]) for pair in found if pair)

    def count(self, name: str) -> int | None:
        value = self.text(name)
        if value is not None and not re.fullmatch(r"[1-9][0-9]{0,3}", value):
            raise self._bad(name, "give a whole number from 1 to 9999")
        return int(value) if value else None

    def seconds(self, name: str, default: float) -> float:
        value = self.text(name) or str(default)
        if not re.fullmatch(r"[0-9]*\.?[0-9]+", value) or not 0.5 <= float(value) <= 1800:
            raise self._bad(name, "give a number of seconds from 0.5 to 1800")
        return float(value)

    def _bad(self, name: str, remedy: str) -> InputError:
        return InputError(f"{_VARIABLE}{name} is {self.text(name)!r}; {remedy}")
