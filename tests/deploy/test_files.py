import argparse
import re
import subprocess

import pytest
import yaml

from stowline.cli.serve_settings import SERVICES, add_arguments, read_settings
from stowline.kafka.settings import KafkaSettings
from stowline.telemetry import metrics
from tests.servers import ROOT, require

DEPLOY = ROOT / "deploy"
IMAGE = dict(re.findall(r"(STOWLINE_\w+)=(\S+)", (ROOT / "Dockerfile").read_text()))


def load(name):
    return yaml.safe_load((DEPLOY / name).read_text())


def settings_of(command, env, monkeypatch):
    for name, value in (IMAGE | env).items():
        monkeypatch.setenv(name, value)
    parser = argparse.ArgumentParser()
    add_arguments(parser)
    assert command[0] == "serve"
    return read_settings(parser.parse_args(command[1:]))


def test_the_alert_rules_pass_their_unit_tests():
    command = [require("promtool", "prometheus"), "test", "rules", "alerts.test.yml"]
    done = subprocess.run(command, cwd=DEPLOY / "prometheus", capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_alert_has_a_unit_test_and_an_entry_in_the_runbook():
    alerts = {rule["alert"] for rule in load("prometheus/alerts.yml")["groups"][0]["rules"]}
    cases = [case for test in load("prometheus/alerts.test.yml")["tests"] for case in test["alert_rule_test"]]
    assert {case["alertname"] for case in cases if case["exp_alerts"]} == alerts
    assert set(re.findall(r"^### (Stowline\w+)$", (ROOT / "docs" / "runbook.md").read_text(), re.MULTILINE)) == alerts


@pytest.mark.parametrize("name", SERVICES)
def test_compose_starts_each_service_with_tokens_where_prometheus_looks_for_it(name, monkeypatch):
    compose = load("compose.yaml")["services"]
    env = {key: re.sub(r"\$\{(\w+)[^}]*\}", r"\1", value) for key, value in compose[name]["environment"].items()}
    settings = settings_of(compose[name]["command"], env, monkeypatch)
    (scraped,) = load("prometheus/prometheus.yml")["scrape_configs"][0]["dns_sd_configs"]
    assert (settings.services, settings.port, settings.is_local) == ((name,), scraped["port"], False)
    assert name in scraped["names"]
    assert (settings.read_tokens, settings.write_tokens) == (("READ_TOKEN",), ("WRITE_TOKEN",))
    assert f"INSIDE://{settings.kafka}" in compose["kafka"]["environment"]["KAFKA_ADVERTISED_LISTENERS"]
    assert settings.database.startswith("postgresql://")


def test_compose_publishes_only_on_the_loopback_address_and_mounts_only_files_that_exist():
    services = load("compose.yaml")["services"].values()
    assert {port.split(":")[0] for service in services for port in service.get("ports", [])} == {"127.0.0.1"}
    mounts = [volume.split(":")[0] for service in services for volume in service.get("volumes", [])]
    assert {(DEPLOY / mount).is_file() for mount in mounts if mount.startswith("./")} == {True}


def test_the_kubernetes_manifests_start_each_service_with_the_documented_secret(monkeypatch):
    literals = load("kubernetes/kustomization.yaml")["configMapGenerator"][0]["literals"]
    secret = re.findall(r"STOWLINE_\w+", re.findall(r"a Secret .*", (ROOT / "docs" / "services.md").read_text())[0])
    env = dict(literal.split("=") for literal in literals) | {name: name.lower() for name in secret}
    documents = yaml.safe_load_all((DEPLOY / "kubernetes" / "services.yaml").read_text())
    pods = [document["spec"]["template"]["spec"] for document in documents if document["kind"] == "Deployment"]
    started = [settings_of(pod["containers"][0]["args"], env, monkeypatch) for pod in pods]
    (port,) = load("kubernetes/pod.yaml")["spec"]["template"]["spec"]["containers"][0]["ports"]
    assert [(settings.services, settings.port) for settings in started] == [
        ((s,), port["containerPort"]) for s in SERVICES
    ]
    assert KafkaSettings.from_env(started[0].kafka).uses_tls


def test_the_manual_names_every_metric_and_every_make_target():
    page = (ROOT / "docs" / "services.md").read_text()
    names = {family.name.removeprefix("stowline_") for family in metrics.REGISTRY.collect()}
    assert [name for name in names if f"`{name}" not in page and not name.startswith("process_")] == []
    targets = set(re.findall(r"^(\w+):.*##", (ROOT / "Makefile").read_text(), re.MULTILINE)) - {"help"}
    assert set(re.findall(r"`make (\w+)", (ROOT / "docs" / "development.md").read_text())) == targets
