"""The runbook's backup and restore, step by step."""

import asyncio
import subprocess

from aiokafka import AIOKafkaConsumer, TopicPartition

from tests.production.faults import terminate
from tests.production.traffic import Traffic
from tests.servers import ROOT


async def rewind(settings):
    """What `kafka-consumer-groups.sh --reset-offsets --to-earliest` does."""
    partitions = [TopicPartition(topic, n) for topic in settings.topics.inputs for n in range(settings.partitions)]
    async with AIOKafkaConsumer(bootstrap_servers=settings.servers, group_id=f"{settings.prefix}.voyages") as member:
        member.assign(partitions)
        await member.commit(dict.fromkeys(partitions, 0))


def test_an_old_backup_and_the_topics_give_the_latest_state_and_no_version_falls(terminal, tmp_path):
    def run(program, *arguments):
        subprocess.run([terminal.postgres.programs / program, *arguments], check=True, capture_output=True)

    traffic, backup = Traffic(seed=5, voyages=2, events=120), tmp_path / "stowline.dump"
    service = terminal.start().wait_ready()
    for start in (0, 30, 60, 90):
        terminal.send(traffic.events[start : start + 30])
        before = terminal.settle(*traffic.voyages)
        if start == 0:
            run("pg_dump", "--format=custom", f"--file={backup}", terminal.database)
    assert terminate(service)[0] == [0]

    restored = terminal.postgres.fresh_database()
    run("pg_restore", f"--dbname={restored}", backup)
    run("psql", restored, "-v", "step=100000", "-f", ROOT / "deploy" / "after-restore.sql")
    asyncio.run(rewind(terminal.kafka))
    terminal.start(database=restored)

    terminal.assert_nothing_lost(traffic)
    after = terminal.plans()
    for voyage in traffic.voyages:
        assert after[voyage][-1]["version"] > before[voyage]["version"]
        assert after[voyage][-1]["state_version"] > before[voyage]["state_version"]
