"""deploy/'s Prometheus settings, alerts and dashboard, against a real Prometheus that scrapes the running service."""

import json
import math
import re

import httpx
import pytest
import yaml

from tests.production.traffic import booked, registered, scheduled
from tests.servers import ROOT, Server, free_port, require, wait_for

DEPLOY = ROOT / "deploy"
READ_TOKEN = "read-3c9d1f0b7a6e5482"


class Prometheus(Server):
    """The shipped settings, with Compose's addresses and secret replaced, and a quicker scrape."""

    def __init__(self, folder, service):
        super().__init__(folder / "prometheus.log")
        address = f"127.0.0.1:{free_port()}"
        self.http = httpx.Client(base_url=f"http://{address}/api/v1", trust_env=False, timeout=60)
        config = yaml.safe_load((DEPLOY / "prometheus" / "prometheus.yml").read_text())
        config["global"] = {"scrape_interval": "500ms", "evaluation_interval": "500ms"}
        config["rule_files"] = [str(DEPLOY / "prometheus" / name) for name in config["rule_files"]]
        (job,) = config["scrape_configs"]
        del job["dns_sd_configs"]
        job["static_configs"] = [{"targets": [f"127.0.0.1:{service.port}"]}]
        job["authorization"]["credentials_file"] = str(folder / "token")
        # It has the secret as it is during a change of token, and the service still has the old one alone.
        (folder / "token").write_text(f"read-new-5d1e,{READ_TOKEN}")
        (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
        self.launch(
            [
                require("prometheus"),
                "--config.file=prometheus.yml",
                "--storage.tsdb.path=series",
                f"--web.listen-address={address}",
            ],
            cwd=folder,
        )

    def values(self, query):
        answer = self.http.get("/query", params={"query": query.replace("$__rate_interval", "5m")})
        assert answer.status_code == 200, f"{query}: {answer.text}"
        values = [float(series["value"][1]) for series in answer.json()["data"]["result"]]
        return [value for value in values if not math.isnan(value)]


@pytest.fixture(scope="module")
def prometheus(lasting_terminal):
    terminal = lasting_terminal(read_token=READ_TOKEN, write_token="write-8e2a4c6d0f1b3957")
    service = terminal.start()
    server = Prometheus(terminal.folder, service)
    try:
        service.wait_ready()
        server.wait_for_line("ready to receive web requests")
        server.wait_until(lambda: server.values('stowline_ready{part="relay"}') == [1], "the first scrape")
        terminal.send([registered(), scheduled("V1"), booked("V1", count=30, contracted=True), booked("V1", count=-1)])
        terminal.settle("V1")
        yield server
    finally:
        server.stop()


def test_every_query_of_the_dashboard_finds_data(prometheus):
    panels = json.loads((DEPLOY / "grafana" / "dashboard.json").read_text())["panels"]
    queries = [target["expr"] for panel in panels for target in panel["targets"]]

    def empty():
        return [query for query in queries if not prometheus.values(query)]

    assert len(queries) > len(panels)
    wait_for(lambda: not empty(), lambda: f"data for {empty()}", seconds=60)


def test_every_alert_reads_series_that_the_service_has(prometheus):
    selectors = set(re.findall(r"stowline_\w+(?:\{[^{}]*\})?", (DEPLOY / "prometheus" / "alerts.yml").read_text()))
    assert len(selectors) > 5
    wait_for(lambda: all(map(prometheus.values, selectors)), f"each of {selectors}", seconds=60)


def test_a_rejected_event_and_an_incomplete_plan_raise_their_alerts_and_no_other(prometheus):
    def raised():
        return {alert["labels"]["alertname"] for alert in prometheus.http.get("/alerts").json()["data"]["alerts"]}

    wait_for(lambda: raised() == {"StowlineEventsRejected", "StowlinePlanIncomplete"}, raised, seconds=60)
