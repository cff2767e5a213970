"""Tell a fault that will pass from a setting that is wrong."""

from __future__ import annotations

import random
import re
import ssl
from collections.abc import Iterator
from typing import NamedTuple

from aiokafka import errors
from aiokafka.conn import create_conn

from stowline.domain.base import InputError
from stowline.kafka.connecting import sign_in_options
from stowline.kafka.settings import KafkaSettings
from stowline.kafka.tokens import NoToken

LONGEST_PAUSE = 3.0
_SIGN_IN = (errors.SaslAuthenticationFailed, errors.UnsupportedSaslMechanismError, errors.IllegalSaslStateError)
_CERTIFICATE_ALERT = re.compile("ALERT_.*(CERTIFICATE|UNKNOWN_CA|ACCESS_DENIED)")


class Cause(NamedTuple):
    text: str
    will_pass: bool = False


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


async def raise_if_misconfigured(settings: KafkaSettings, error: Exception) -> str:
    """Raise if a wrong setting caused the fault. Otherwise return the cause, which may pass by itself."""
    if isinstance(error, errors.InvalidSessionTimeoutError):
        raise InputError(
            f"STOWLINE_KAFKA_SESSION_TIMEOUT is {settings.session_timeout:g} s; keep it between the broker's "
            "group.min.session.timeout.ms and group.max.session.timeout.ms"
        )
    if isinstance(error, errors.GroupAuthorizationFailedError):
        raise InputError(f"Kafka denies access ({describe(error)}); allow Read on the groups {settings.prefix}.*")
    if isinstance(error, errors.TopicAuthorizationFailedError):
        raise InputError(f"Kafka denies access ({describe(error)}); create that topic, and allow Write on it")
    if (why := await ask_directly(settings)) and not why.will_pass:
        raise InputError(why.text)
    return why.text if why else describe(error)


async def ask_directly(settings: KafkaSettings) -> Cause | None:
    """aiokafka reports a refused password, token or certificate as a broker that is down. None if it was not that."""
    for host, port in settings.addresses():
        try:
            connection = await create_conn(host, port, request_timeout_ms=3000, **sign_in_options(settings))
        except NoToken as error:
            return Cause(error.why, error.will_pass)
        except (OSError, errors.KafkaError) as error:
            if why := _refusal(settings, f"Kafka at {host}:{port}", error):
                return Cause(why)
        else:
            connection.close()
            break
    return None


def _refusal(settings: KafkaSettings, broker: str, error: Exception) -> str | None:
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            f"the certificate of {broker} is not trusted: {error.verify_message}; "
            "check the host name and STOWLINE_KAFKA_CA_FILE"
        )
    if isinstance(error, _SIGN_IN) and settings.uses_tokens:
        return (
            f"{broker} refused the token ({describe(error)}); "
            "check its issuer, audience and age, STOWLINE_KAFKA_OAUTH_SCOPE and _EXTENSIONS"
        )
    if isinstance(error, _SIGN_IN):
        return (
            f"{broker} refused {settings.username!r} with {settings.sasl_mechanism} "
            f"({type(error).__name__}); check STOWLINE_KAFKA_USERNAME, _PASSWORD and _SASL_MECHANISM"
        )
    # Under TLS 1.3 the handshake seems to succeed, and the alert comes in place of the first answer.
    alert = getattr(error if isinstance(error, ssl.SSLError) else error.__cause__, "reason", None)
    if not (isinstance(alert, str) and _CERTIFICATE_ALERT.search(alert)):
        return None
    if not settings.cert_file:
        return f"{broker} asks for a client certificate ({alert}); set STOWLINE_KAFKA_CERT_FILE and _KEY_FILE"
    return (
        f"{broker} refused the client certificate {settings.cert_file!r} ({alert}); give STOWLINE_KAFKA_CERT_FILE "
        "one that is in date, with its chain to an authority in the broker's truststore"
    )
