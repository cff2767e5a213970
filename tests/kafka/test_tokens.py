import ssl
import time
from types import SimpleNamespace

import pytest

from stowline.kafka import tokens
from stowline.kafka.settings import OAuth
from stowline.kafka.tokens import NoToken, Tokens
from tests.servers import certified
from tests.token_endpoint import token_endpoint

pytestmark = pytest.mark.anyio


def source(endpoint=None, **fields):
    given = {name.removeprefix("oauth_"): value for name, value in endpoint.variables.items()} if endpoint else {}
    return Tokens(OAuth(**given | fields), ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT))


async def test_a_token_is_renewed_before_it_ends_and_serves_to_its_end_while_the_endpoint_is_away(monkeypatch):
    start, clock = time.monotonic(), SimpleNamespace()
    monkeypatch.setattr(tokens, "time", clock)
    with token_endpoint() as endpoint:
        own = source(endpoint, scope="kafka write")

        async def at(seconds):
            clock.monotonic = lambda: start + seconds
            return await own.token()

        first = await at(0)
        assert await at(2800) == first
        assert endpoint.asked == [{"grant_type": "client_credentials", "scope": "kafka write"}]
        endpoint.answers += [(503, {})] * 2
        assert await at(2900) == await at(2900.5) == first
        with pytest.raises(NoToken, match="answered 503") as fault:
            await at(3601)
        assert fault.value.will_pass
        second = await at(3610)
        own.forget()
        assert len({first, second, await at(3620)}) == 3


@pytest.mark.parametrize("answer", [None, (200, "<html>"), (200, {"access_token": "a\x01b"}), (302, {})])
async def test_an_answer_without_a_token_is_a_wrong_setting(answer):
    with token_endpoint() as endpoint, pytest.raises(NoToken, match=r"no token.*_CLIENT_SECRET") as fault:
        endpoint.answers += [answer] if answer else []
        await source(endpoint, client_secret="not-the-secret").token()
    assert ("invalid_client" in fault.value.why, fault.value.will_pass) == (answer is None, False)
    assert "not-the-secret" not in fault.value.why


async def test_the_secret_is_not_sent_to_an_endpoint_that_is_not_trusted(tmp_path):
    (keystore := tmp_path / "keystore.pem").write_text(
        "".join(file.read_text() for file in certified(tmp_path, "other"))
    )
    with token_endpoint(keystore=keystore) as endpoint, pytest.raises(NoToken, match=r"not trusted.*CA_FILE"):
        await source(endpoint).token()
    assert endpoint.asked == []


@pytest.mark.parametrize("saved", [b"a.b-c", b"a.b-c\n", b"\xef\xbb\xbfa.b-c\r\n"])
async def test_a_token_file_is_read_as_editors_save_it(tmp_path, saved):
    (tmp_path / "token").write_bytes(saved)
    assert await source(token_file=str(tmp_path / "token")).token() == "a.b-c"


@pytest.mark.parametrize(("saved", "will_pass"), [(None, False), (b"", True), (b'{"access_token": "a"}', False)])
async def test_a_token_file_without_a_token_is_named(tmp_path, saved, will_pass):
    if saved is not None:
        (tmp_path / "token").write_bytes(saved)
    with pytest.raises(NoToken, match="STOWLINE_KAFKA_OAUTH_TOKEN_FILE") as fault:
        await source(token_file=str(tmp_path / "token")).token()
    assert fault.value.will_pass == will_pass
