"""The options with which each of aiokafka's clients reaches the brokers and signs in."""

from __future__ import annotations

from functools import cache
from typing import Any

from stowline.kafka.settings import KafkaSettings
from stowline.kafka.tokens import Tokens


def client_options(settings: KafkaSettings) -> dict[str, Any]:
    idle_ms = int(settings.idle_timeout * 1000)
    return sign_in_options(settings) | {
        "bootstrap_servers": settings.bootstrap_servers,
        "client_id": settings.prefix,
        "connections_max_idle_ms": idle_ms,
        "metadata_max_age_ms": idle_ms,
    }


def sign_in_options(settings: KafkaSettings) -> dict[str, Any]:
    return settings.security() | {"sasl_oauth_token_provider": _tokens(settings)}


@cache
def _tokens(settings: KafkaSettings) -> Tokens | None:
    """All the clients of a process share one token."""
    return Tokens(settings.oauth, settings.trust(with_system=True)) if settings.uses_tokens else None
