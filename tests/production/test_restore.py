"""The runbook's backup and restore, step by step."""

import asyncio
import os
import re
import subprocess

from aiokafka import AIOKafkaConsumer, TopicPartition

from tests.production.faults import terminate
from tests.production.terminal import code_in
from tests.production.traffic import Traffic
from tests.servers import ROOT, require


async def rewind(settings):
    """What `kafka-consumer-groups.sh --reset-offsets --to-earliest` does."""
    partitions = [TopicPartition(topic, n) for topic in settings.topics.inputs for n in range(settings.partitions)]
    async with AIOKafkaConsumer(bootstrap_servers=settings.servers, group_id=f"{settings.prefix}.voyages") as member:
        member.assign(partitions)
        await member.commit(dict.fromkeys(partitions, 0))


def test_an_old_backup_and_the_topics_give_the_latest_state_and_no_version_falls(terminal, tmp_path):
    def run(commands, **variables):
        env = os.environ | {"PATH": f"{terminal.postgres.programs}:{os.environ['PATH']}", "no_proxy": "*"} | variables
        return subprocess.run(["sh", "-ec", commands], cwd=tmp_path, env=env, check=True, capture_output=True).stdout

    require("curl")
    (tmp_path / "deploy").symlink_to(ROOT / "deploy")
    questions, backup, restore = code_in("runbook.md", "sh")
    traffic = Traffic(seed=5, voyages=2, events=120)
    service = terminal.start().wait_ready()
    for start in (0, 30, 60, 90):
        terminal.send(traffic.events[start : start + 30])
        before = terminal.settle(*traffic.voyages)
        if start == 0:
            run(backup, STOWLINE_DATABASE=terminal.database)
    assert re.fullmatch(rb'{"ready":true}\[{.*"V1".*}\]\[\]', run(questions, BOARD=f"127.0.0.1:{service.port}"))
    assert terminate(service)[0] == [0]

    restored = terminal.postgres.fresh_database()
    run(restore, STOWLINE_DATABASE=restored)
    asyncio.run(rewind(terminal.kafka))
    for command in code_in("services.md", "sh")[0].splitlines():
        (name,) = re.fullmatch(r"stowline serve (\w+) --port \d+", command).groups()
        terminal.start(name, database=restored)

    terminal.assert_nothing_lost(traffic)
    after = terminal.plans()
    for voyage in traffic.voyages:
        assert after[voyage][-1]["version"] > before[voyage]["version"]
        assert after[voyage][-1]["state_version"] > before[voyage]["state_version"]
