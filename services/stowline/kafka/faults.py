"""Tell a fault that will pass from a setting that is wrong."""

from __future__ import annotations

import random
import ssl
from collections.abc import Iterator

from aiokafka import errors
from aiokafka.conn import create_conn

from stowline.domain.base import InputError
from stowline.kafka.settings import KafkaSettings

LONGEST_PAUSE = 3.0
_SIGN_IN = (errors.SaslAuthenticationFailed, errors.UnsupportedSaslMechanismError, errors.IllegalSaslStateError)


def pauses() -> Iterator[float]:
    """Seconds between tries: doubling, and spread so that processes do not all return at once."""
    pause = 0.1
    while True:
        yield pause * random.uniform(0.5, 1.0)
        pause = min(2 * pause, LONGEST_PAUSE)


def describe(error: BaseException) -> str:
    name, text = type(error).__name__, str(error).partition("\n")[0]
    return text if name in text else f"{name}: {text}".rstrip(": ")


def is_denial(error: BaseException) -> bool:
    return isinstance(error, errors.TopicAuthorizationFailedError | errors.ClusterAuthorizationFailedError)


async def raise_if_misconfigured(settings: KafkaSettings, error: Exception) -> None:
    """aiokafka reports a refused password or certificate as a broker that is down, so ask once more, directly."""
    if isinstance(error, errors.InvalidSessionTimeoutError):
        raise InputError(
            f"STOWLINE_KAFKA_SESSION_TIMEOUT is {settings.session_timeout:g} s; keep it between the broker's "
            "group.min.session.timeout.ms and group.max.session.timeout.ms"
        )
    if isinstance(error, errors.GroupAuthorizationFailedError):
        raise InputError(f"Kafka denies access ({describe(error)}); allow Read on the groups {settings.prefix}.*")
    if isinstance(error, errors.TopicAuthorizationFailedError):
        raise InputError(f"Kafka denies access ({describe(error)}); create that topic, and allow Write on it")
    for host, port in settings.addresses():
        try:
            connection = await create_conn(host, port, request_timeout_ms=3000, **settings.security())
        except ssl.SSLCertVerificationError as refusal:
            raise InputError(
                f"the certificate of Kafka at {host}:{port} is not trusted: {refusal.verify_message}; "
                "check the host name and STOWLINE_KAFKA_CA_FILE"
            ) from None
        except _SIGN_IN as refusal:
            raise InputError(
                f"Kafka at {host}:{port} refused {settings.username!r} with {settings.sasl_mechanism} "
                f"({type(refusal).__name__}); check STOWLINE_KAFKA_USERNAME, _PASSWORD and _SASL_MECHANISM"
            ) from None
        except (OSError, errors.KafkaError):
            continue
        connection.close()
        return
