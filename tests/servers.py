"""Real servers on the loopback address, for tests, the soak and the benchmarks."""

import os
import random
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psycopg
import pytest

ROOT = Path(__file__).resolve().parent.parent
_ports_given = set()


def require(name, package=None, also_in=()):
    """The path of a system program. Without it a test is skipped, except in CI."""
    found = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], *map(str, also_in)]))
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {name} (Debian: {package or name})")
    return found


def free_port():
    """Below the range of outgoing connections, so that it is still free when its server comes back."""
    while True:
        port = random.SystemRandom().randrange(15000, 32000)
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        if port not in _ports_given:
            _ports_given.add(port)
            return port


def wait_for(probe, what, seconds=120.0):
    """Poll until `probe` gives something true, and return that. `what` may be a function, to describe a failure."""
    deadline = time.monotonic() + seconds
    while not (result := probe()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {seconds:g} s for {what() if callable(what) else what}")
        time.sleep(0.05)
    return result


class Server:
    """A child process with its output in a file."""

    stop_signal = signal.SIGKILL

    def __init__(self, log_file):
        self.log_file = Path(log_file)
        self.process = None

    def launch(self, command, **options):
        with self.log_file.open("a") as log:
            self._earlier_output = log.tell()
            self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, **options)

    @property
    def running(self):
        return self.process is not None and self.process.poll() is None

    def up(self):
        if not self.running:
            self.start()
        return self

    def log(self):
        return self.log_file.read_text(errors="replace")

    def wait_until(self, probe, what):
        def alive_and_true():
            assert self.running, f"it ended with {self.process.returncode} before {what}:\n{self.log()[-4000:]}"
            return probe()

        return wait_for(alive_and_true, lambda: f"{what}:\n{self.log()[-4000:]}")

    def wait_for_line(self, text):
        self.wait_until(lambda: text.encode() in self.log_file.read_bytes()[self._earlier_output :], repr(text))

    def stop(self):
        """At once, as a crash would."""
        if self.running:
            self.process.send_signal(self.stop_signal)
            self.process.wait(60)


class Broker(Server):
    """The broker of `make kafka`, with default limits. Beside the plain port it has one for TLS and one for SASL."""

    username = "terminal"
    limited = "limited"
    """An account with the same password, and no rights but those that a test gives it."""

    def __init__(self, folder):
        require("java", "default-jre-headless")
        require("mvn", "maven")
        super().__init__(folder / "kafka.log")
        self.folder = folder
        self.password = f"kafka-{secrets.token_hex(8)}"
        self.port, self.tls_port, self.sasl_port, self._controller_port = (free_port() for _ in range(4))
        self.address = f"127.0.0.1:{self.port}"
        # A private authority as openssl makes it by default, with no key-usage extension.
        self.certificate, self.key = certified(folder, "authority")
        self.client_certificate, self.client_key = certified(folder, "client")
        own, key = certified(folder, "broker", "-CA", self.certificate, "-CAkey", self.key)
        (folder / "keystore.pem").write_text(key.read_text() + own.read_text())

    def start(self):
        login = "org.apache.kafka.common.security.{} required{};".format
        users = "".join(f' user_{name}="{self.password}"' for name in (self.username, self.limited))
        plain = login("plain.PlainLoginModule", users)
        unsigned_tokens = login("oauthbearer.OAuthBearerLoginModule", ' unsecuredLoginStringClaim_sub="broker"')
        settings = {
            "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
            "super.users": f"User:ANONYMOUS;User:CN=client;User:{self.username}",
            "ssl.keystore.type": "PEM",
            "ssl.keystore.location": self.folder / "keystore.pem",
            "ssl.truststore.type": "PEM",
            "ssl.truststore.location": self.client_certificate,
            "listener.name.ssl.ssl.client.auth": "required",
            "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER",
            "listener.name.sasl_ssl.plain.sasl.jaas.config": plain,
            "listener.name.sasl_ssl.oauthbearer.sasl.jaas.config": unsigned_tokens,
            "listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config": login("scram.ScramLoginModule", ""),
            "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config": login("scram.ScramLoginModule", ""),
        }
        self.launch(
            [
                *(sys.executable, ROOT / "scripts" / "broker.py", f"--port={self.port}", f"--data={self.folder}"),
                f"--controller-port={self._controller_port}",
                *(f"--listener=SSL={self.tls_port}", f"--listener=SASL_SSL={self.sasl_port}"),
                *(f"--scram=SCRAM-SHA-{bits}=[name={self.username},password={self.password}]" for bits in (256, 512)),
                *(f"--set={name}={value}" for name, value in settings.items()),
            ]
        )
        self.wait_for_line("Kafka Server started")

    def signing_in(self, username):
        settings = {"SECURITY_PROTOCOL": "SASL_SSL", "CA_FILE": str(self.certificate)}
        settings |= {"USERNAME": username, "PASSWORD": self.password}
        named = {f"STOWLINE_KAFKA_{name}": value for name, value in settings.items()}
        return named | {"STOWLINE_KAFKA": f"127.0.0.1:{self.sasl_port}"}

    def fresh_environment(self):
        """Topics and groups that nobody else uses, and a quick take-over."""
        return {
            "STOWLINE_KAFKA_PREFIX": f"t{secrets.token_hex(4)}",
            "STOWLINE_KAFKA_PARTITIONS": "2",
            "STOWLINE_KAFKA_SESSION_TIMEOUT": "3",
        }


def certified(folder, name, *signer):
    """Self-signed, unless `signer` has the options that name an authority."""
    certificate, key = folder / f"{name}.crt", folder / f"{name}.key"
    command = [require("openssl"), "req", "-x509", "-nodes", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
    subject = ["-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*command, *subject, *signer, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    return certificate, key


class Postgres(Server):
    """A cluster of its own, with a password. `durable` makes it flush each commit, as production does."""

    stop_signal = signal.SIGQUIT  # PostgreSQL's "immediate" mode: the next start recovers from the log

    def __init__(self, durable=False):
        self.programs = Path(require("initdb", "postgresql", sorted(Path("/usr/lib/postgresql").glob("*/bin"))[::-1]))
        self.programs = self.programs.resolve().parent
        # Not under pytest's folder, which only its owner may enter: PostgreSQL refuses to run as root.
        self.folder = Path(tempfile.mkdtemp(prefix="stowline-postgres-"))
        super().__init__(self.folder / "postgres.log")
        self.port = free_port()
        self.password = f"postgres-{secrets.token_hex(8)}"
        self._durable = durable
        self.as_owner = {"cwd": self.folder}
        if os.geteuid() == 0:
            self.as_owner["user"] = "nobody"
            shutil.chown(self.folder, "nobody")
        self._create()

    def _create(self):
        (self.folder / "password").write_text(self.password)
        (self.folder / "password").chmod(0o644)
        options = ["-D", "data", "-U", "stowline", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8"]
        self.run("initdb", *options, "--locale=C", "--no-sync")

    def run(self, program, *arguments):
        subprocess.run([self.programs / program, *arguments], check=True, capture_output=True, **self.as_owner)

    def start(self):
        options = ["-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-N", "200"]
        self.launch([self.programs / "postgres", *options, *([] if self._durable else ["-F"])], **self.as_owner)
        self.wait_for_line("database system is ready to accept")

    def url(self, database="postgres"):
        return f"postgresql://stowline:{self.password}@127.0.0.1:{self.port}/{database}"

    def fresh_database(self):
        name = f"t{secrets.token_hex(4)}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)


class Standby(Postgres):
    """A copy of a running cluster, which follows it and only reads."""

    def __init__(self, primary):
        self._primary = primary
        super().__init__()

    def _create(self):
        self.password = self._primary.password
        options = ["-D", "data", "-d", self._primary.url(), "--write-recovery-conf", "--checkpoint=fast", "--no-sync"]
        self.run("pg_basebackup", *options)


class Pooler(Server):
    """PgBouncer in transaction mode, with its defaults."""

    def __init__(self, postgres):
        self._program, self._postgres = require("pgbouncer", also_in=["/usr/sbin"]), postgres
        self.port = free_port()
        super().__init__(postgres.folder / f"pgbouncer-{self.port}.log")

    def start(self):
        postgres = self._postgres
        (postgres.folder / "users").write_text(f'"stowline" "{postgres.password}"\n')
        # Each transaction goes to the next server connection, so anything that relies on a session fails at once.
        (postgres.folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            "auth_type = scram-sha-256\nauth_file = users\npool_mode = transaction\nserver_round_robin = 1\n"
        )
        self.launch([self._program, "pgbouncer.ini"], **postgres.as_owner)
        self.wait_for_line("process up")

    def before(self, url):
        return url.replace(f":{self._postgres.port}/", f":{self.port}/")
