import asyncio
import ssl

import pytest

from stowline.domain.base import InputError
from stowline.kafka.client import Kafka
from stowline.kafka.faults import ask_directly
from stowline.kafka.records import Message
from stowline.kafka.settings import KafkaSettings
from stowline.telemetry.health import Health
from tests.plain_client import eventually
from tests.servers import certified
from tests.token_endpoint import token_endpoint, unsigned_token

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


@pytest.mark.parametrize("mechanism", ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"])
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


@pytest.mark.parametrize("newest", [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3], ids=["TLS 1.2", "TLS 1.3"])
@pytest.mark.parametrize("has_one", [True, False])
async def test_a_refused_or_missing_client_certificate_stops_the_start(
    broker, kafka_env, tmp_path, monkeypatch, has_one, newest
):
    change_default_context(monkeypatch, "maximum_version", newest)
    files = dict(zip(("cert_file", "key_file"), certified(tmp_path, "stranger"), strict=True)) if has_one else {}
    cause = r"refused the client certificate .*stranger\.crt" if has_one else "asks for a client certificate"
    with pytest.raises(InputError, match=f"{cause}.*STOWLINE_KAFKA_CERT_FILE"):
        await echo(
            settings_for(broker.tls_port, kafka_env, security_protocol="SSL", ca_file=broker.certificate, **files)
        )


def change_default_context(monkeypatch, name, value):
    create = ssl.create_default_context

    def changed(**options):
        context = create(**options)
        setattr(context, name, value)
        return context

    monkeypatch.setattr(ssl, "create_default_context", changed)


async def test_an_authority_without_key_usage_is_trusted_under_the_defaults_of_python_3_13(
    broker, kafka_env, monkeypatch
):
    change_default_context(monkeypatch, "verify_flags", ssl.VERIFY_X509_STRICT | ssl.VERIFY_X509_PARTIAL_CHAIN)
    with pytest.raises(ssl.SSLCertVerificationError, match="key usage"):
        await asyncio.open_connection(
            "127.0.0.1", broker.sasl_port, ssl=ssl.create_default_context(cafile=broker.certificate)
        )
    assert await ask_directly(signed_in(broker, kafka_env)) is None


def with_tokens(broker, kafka_env, **variables):
    return signed_in(broker, kafka_env, sasl_mechanism="OAUTHBEARER", username="", password="", **variables)


async def test_all_clients_sign_in_with_one_token_from_the_endpoint(broker, kafka_env):
    with token_endpoint(broker.username, broker.folder / "keystore.pem") as endpoint:
        endpoint.answers.append((503, {}))
        settings = with_tokens(broker, kafka_env, oauth_extensions="cluster=north", **endpoint.variables)
        assert await echo(settings) == [b"hello"]
    assert len(endpoint.asked) == 2


async def test_a_refused_token_is_named_and_its_file_is_read_again(broker, kafka_env, tmp_path):
    (file := tmp_path / "token").write_text(expired := unsigned_token(broker.username, -60))
    settings = with_tokens(broker, kafka_env, oauth_token_file=file)
    with pytest.raises(InputError, match=r"refused the token.*invalid_token") as refusal:
        await echo(settings)
    assert expired not in str(refusal.value)
    file.write_text(unsigned_token(broker.username) + "\n")
    assert await echo(settings) == [b"hello"]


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
