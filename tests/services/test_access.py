import pytest

from stowline.board import access
from tests.services.running import running
from tests.services.terminal import registered


@pytest.fixture(scope="module")
def open_door(tmp_path_factory):
    with running(tmp_path_factory.mktemp("open"), services=("board",), allowed_hosts=("stowline.test",)) as client:
        yield client


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    tokens = {"read_tokens": ("old-reader", "reader"), "write_tokens": ("writer",)}
    with running(tmp_path_factory.mktemp("locked"), services=("board",), **tokens) as client:
        yield client


@pytest.mark.parametrize(
    ("token", "statuses"),
    [
        (None, [401, 401, 401, 401]),
        ("Bearer wrong", [401, 401, 401, 401]),
        ("Basic writer", [401, 401, 401, 401]),
        ("Bearer reader", [200, 200, 422, 403]),
        ("bearer old-reader", [200, 200, 422, 403]),
        ("Bearer writer", [200, 200, 422, 202]),
    ],
)
def test_one_token_reads_and_quotes_and_the_other_also_writes(locked, token, statuses):
    headers = {"Authorization": token} if token else {}
    requests = [("GET", "/v1/voyages"), ("GET", "/metrics"), ("POST", "/v1/voyages/V/quote"), ("POST", "/v1/events")]
    assert [locked.request(*each, json=[registered()], headers=headers).status_code for each in requests] == statuses


def test_every_route_with_data_needs_a_token(locked):
    paths = locked.get("/openapi.json").json()["paths"]
    free = {
        path for path, methods in paths.items() for each in methods if locked.request(each, path).status_code != 401
    }
    assert free == {"/healthz", "/readyz"}
    assert [locked.get(path).status_code for path in ("/", "/%761/voyages", "/v1%2Fvoyages")] == [200, 401, 401]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://elsewhere.test"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://localhost:1", "Host": "localhost:2"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "http://localhost:2", "Host": "localhost:2"}, 202),
        ({"Origin": "https://behind-a-proxy.test", "Sec-Fetch-Site": "same-origin"}, 202),
        ({"Origin": "http://rebound.test", "Host": "rebound.test", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Host": "Stowline.test:80"}, 202),
        ({"Host": "[::1]:80"}, 202),
    ],
)
def test_only_our_own_page_may_post(open_door, headers, status):
    assert open_door.post("/v1/events", json=registered(), headers=headers).status_code == status


def test_a_site_that_points_its_name_at_us_reads_nothing(open_door):
    answer = open_door.get("/v1/voyages", headers={"Host": "127.0.0.1.rebound.test"})
    assert (answer.status_code, answer.json()["code"]) == (403, "unknown_host")


@pytest.mark.parametrize("body", [lambda: b" " * 2000, lambda: iter([b" " * 500] * 4)], ids=["stated", "chunked"])
def test_a_body_past_the_limit_is_refused(open_door, monkeypatch, body):
    monkeypatch.setattr(access, "BODY_BYTES", 1000)
    answer = open_door.post("/v1/events", content=body())
    assert (answer.status_code, answer.json()["code"]) == (413, "too_large")
