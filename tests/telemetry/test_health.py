import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from stowline.domain.base import InputError
from stowline.telemetry import metrics
from stowline.telemetry.health import Health
from stowline.telemetry.probe import serve_probes


def test_a_loop_is_ready_from_its_first_round_until_it_has_been_silent_too_long():
    now = 0
    health = Health(clock=lambda: now)
    relay = health.watch("relay", within=30)
    assert health.problems() == {"relay": "starting"}
    relay.beat()
    relay.fail("cannot reach postgresql://app:secret@db/x")
    now = 30
    assert health.problems() == {}
    now = 31
    assert health.problems() == {"relay": "no progress for 31 s: cannot reach postgresql://app:***@db/x"}
    assert metrics.REGISTRY.get_sample_value("stowline_ready", {"part": "relay"}) == 0
    relay.beat()
    assert health.problems() == {}


def test_a_process_without_the_board_serves_its_probes_and_metrics():
    health = Health()
    pulse = health.watch("relay")
    server = serve_probes(health, "127.0.0.1", 0)
    with httpx.Client(base_url=f"http://127.0.0.1:{server.port}", trust_env=False, timeout=60) as http:
        assert [http.get(path).status_code for path in ("/healthz", "/readyz", "/v1/voyages")] == [200, 503, 404]
        pulse.beat()
        assert http.get("/readyz").json() == {"ready": True}
        names = [family.name for family in text_string_to_metric_families(http.get("/metrics").text)]
    with pytest.raises(InputError, match="choose another with --port"):
        serve_probes(health, "127.0.0.1", server.port)
    server.close()
    assert "stowline_solve_seconds" in names
    assert all(name.startswith("stowline_") for name in names)


def test_a_status_that_no_voyage_has_any_longer_falls_to_zero():
    backlog = {"oldest_unanswered_seconds": 0, "waiting_events": 0, "outbox": 0}
    for statuses, unsafe in (({"unsafe": 2}, 2), ({"feasible": 2}, 0)):
        metrics.record_backlog(**backlog, voyages_by_status=statuses)
        assert metrics.REGISTRY.get_sample_value("stowline_voyages", {"status": "unsafe"}) == unsafe
