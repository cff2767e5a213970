import asyncio

import pytest

from stowline.domain.base import InputError
from stowline.kafka.client import Kafka
from stowline.kafka.records import Message
from stowline.kafka.settings import MECHANISMS, KafkaSettings
from stowline.telemetry.health import Health
from tests.plain_client import eventually

pytestmark = pytest.mark.anyio


def settings_for(port, kafka_env, **variables):
    env = kafka_env | {f"STOWLINE_KAFKA_{name.upper()}": str(value) for name, value in variables.items()}
    return KafkaSettings.from_env(f"127.0.0.1:{port}", env)


def signed_in(broker, kafka_env, **changes):
    usual = {"ca_file": broker.certificate, "username": broker.username, "password": broker.password}
    return settings_for(broker.sasl_port, kafka_env, security_protocol="SASL_SSL", **usual | changes)


async def echo(settings):
    batches = asyncio.Queue()
    kafka = Kafka(settings)
    kafka.subscribe("test", [settings.topics.changes], batches.put)
    async with asyncio.timeout(90), kafka:
        await kafka.send([Message(settings.topics.changes, "V1", b"hello")])
        return [record.value for record in await batches.get()]


@pytest.mark.parametrize("mechanism", MECHANISMS)
async def test_sasl_over_tls_creates_sends_and_consumes(broker, kafka_env, mechanism):
    assert await echo(signed_in(broker, kafka_env, sasl_mechanism=mechanism)) == [b"hello"]


async def test_a_client_certificate_signs_in(broker, kafka_env):
    files = {"ca_file": broker.certificate, "cert_file": broker.client_certificate, "key_file": broker.client_key}
    assert await echo(settings_for(broker.tls_port, kafka_env, security_protocol="SSL", **files)) == [b"hello"]


@pytest.mark.parametrize("mechanism", ["PLAIN", "SCRAM-SHA-512"])
async def test_a_wrong_password_stops_the_start_and_is_not_repeated(broker, kafka_env, mechanism):
    with pytest.raises(InputError, match=f"refused 'terminal' with {mechanism}") as refusal:
        await echo(signed_in(broker, kafka_env, sasl_mechanism=mechanism, password="not-the-password"))
    assert "not-the-password" not in str(refusal.value)


async def test_a_broker_that_the_authority_did_not_sign_is_refused(broker, kafka_env):
    with pytest.raises(InputError, match=r"not trusted.*STOWLINE_KAFKA_CA_FILE"):
        await echo(signed_in(broker, kafka_env, ca_file=broker.client_certificate))


async def test_a_session_timeout_that_the_broker_forbids_is_named(broker, kafka_env):
    with pytest.raises(InputError, match=r"SESSION_TIMEOUT is 0\.5 s"):
        await echo(settings_for(broker.port, kafka_env, session_timeout=0.5))


async def test_a_client_that_cannot_connect_keeps_trying_and_is_not_ready(broker, kafka_env):
    health = Health()
    kafka = Kafka(settings_for(broker.tls_port, kafka_env), health)
    starting = asyncio.create_task(kafka.start())
    await eventually(lambda: "Unable to bootstrap" in health.problems()["kafka"])
    assert starting.cancel()
    await kafka.stop()
