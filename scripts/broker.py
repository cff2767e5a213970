"""Run one Apache Kafka broker (KRaft) on 127.0.0.1, in the foreground. It needs Java 17, and Maven the first time."""

from __future__ import annotations

import argparse
import fcntl
import hashlib
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
CACHE = HERE.parent / ".cache" / "kafka"
POM = HERE / "broker.pom.xml"
CLUSTER_ID = "c3Rvd2xpbmUtZGV2LWthZg"
# A small heap and the quick compiler alone: it starts in half the time, and shares the machine with the solver.
JVM = ["-Xms128m", "-Xmx768m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Djava.net.preferIPv4Stack=true"]
LOGGING = [
    "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
    "-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info",
]
SINGLE_NODE = {
    "process.roles": "broker,controller",
    "node.id": "1",
    "controller.listener.names": "CONTROLLER",
    "inter.broker.listener.name": "PLAINTEXT",
    "offsets.topic.replication.factor": "1",
    "offsets.topic.num.partitions": "1",
    "transaction.state.log.replication.factor": "1",
    "transaction.state.log.min.isr": "1",
    "transaction.state.log.num.partitions": "1",
    "group.initial.rebalance.delay.ms": "0",
    "group.min.session.timeout.ms": "1000",
    # After a kill, the broker waits this long for its own old registration to lapse.
    "broker.session.timeout.ms": "3000",
    "broker.heartbeat.interval.ms": "300",
    "log.cleaner.dedupe.buffer.size": str(8 * 2**20),
}


def program(name: str, package: str) -> str:
    return shutil.which(name) or sys.exit(f"{name} is not installed; on Debian, apt-get install {package}")


def fetch_jars() -> Path:
    jars = CACHE / f"jars-{hashlib.sha256(POM.read_bytes()).hexdigest()[:8]}"
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / "fetch.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not jars.exists():
            print("Fetching Kafka with Maven, once.", flush=True)
            partial = jars.with_suffix(".partial")
            goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"
            command = [program("mvn", "maven"), "-q", "-B", "-f", str(POM), goal, f"-DoutputDirectory={partial}"]
            if subprocess.run(command, check=False).returncode:
                sys.exit("Maven could not fetch Kafka; its message is above")
            partial.rename(jars)
    return jars


def claim_port(port: int) -> int:
    """The port if it is free, or any free one for 0."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except (OSError, OverflowError) as error:
            sys.exit(f"cannot listen on 127.0.0.1:{port}: {error}; choose another with KAFKA_PORT")
        return int(probe.getsockname()[1])


def write_config(data: Path, args: argparse.Namespace) -> Path:
    ports = {"PLAINTEXT": claim_port(args.port), **dict(item.split("=") for item in args.listener)}
    listeners = ",".join(f"{protocol}://127.0.0.1:{port}" for protocol, port in ports.items())
    controller = f"127.0.0.1:{claim_port(args.controller_port)}"
    config = SINGLE_NODE | {
        "listeners": f"{listeners},CONTROLLER://{controller}",
        "advertised.listeners": listeners,
        "listener.security.protocol.map": ",".join(["CONTROLLER:PLAINTEXT", *(f"{name}:{name}" for name in ports)]),
        "controller.quorum.voters": f"1@{controller}",
        "log.dirs": str(data / "log"),
    }
    data.mkdir(parents=True, exist_ok=True)
    path = data / "server.properties"
    path.write_text("\n".join([*(f"{name}={value}" for name, value in config.items()), *args.set, ""]))
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=9092)
    parser.add_argument("--controller-port", type=int, default=0, help="default: any free port")
    parser.add_argument("--data", type=Path, help="kept between runs; default .cache/kafka/data-PORT")
    parser.add_argument("--listener", action="append", default=[], metavar="PROTOCOL=PORT", help="as SASL_SSL=9093")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="a broker setting")
    parser.add_argument("--scram", action="append", default=[], metavar="USER", help="as kafka-storage's --add-scram")
    parser.add_argument("--fetch-only", action="store_true")
    args = parser.parse_args()
    java = [program("java", "default-jre-headless"), *JVM, *LOGGING, "-cp", str(fetch_jars() / "*")]
    if args.fetch_only:
        return
    data = (args.data or CACHE / f"data-{args.port}").resolve()
    config = str(write_config(data, args))
    if not (data / "log" / "meta.properties").exists():
        users = [word for user in args.scram for word in ("--add-scram", user)]
        subprocess.run([*java, "kafka.tools.StorageTool", "format", "-t", CLUSTER_ID, "-c", config, *users], check=True)
    print(f"Kafka is starting on 127.0.0.1:{args.port}, with its data in {data}. Ctrl-C stops it.", flush=True)
    os.execv(java[0], [*java, "kafka.Kafka", config])


if __name__ == "__main__":
    main()
