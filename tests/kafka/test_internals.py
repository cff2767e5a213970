"""The private parts of aiokafka that stowline/kafka/internals.py uses. These tests need no broker."""

import ast
import inspect
from pathlib import Path

import aiokafka
import pytest
from aiokafka import AIOKafkaConsumer, AIOKafkaProducer
from aiokafka.client import AIOKafkaClient
from aiokafka.conn import AIOKafkaConnection
from aiokafka.consumer.fetcher import Fetcher
from aiokafka.producer.sender import Sender
from aiokafka.record import default_records

import stowline

PACKAGE = Path(stowline.__file__).parent
RELIED_ON = [
    (AIOKafkaConsumer.start, "self._fetcher = Fetcher("),
    (AIOKafkaConsumer.start, "await self._wait_topics()"),
    (AIOKafkaConsumer.__init__, "self._client = AIOKafkaClient("),
    (AIOKafkaClient, "def force_metadata_update(self)"),
    (AIOKafkaClient, "async def _wait_on_metadata(self, topic)"),
    (Fetcher, "self._records[tp] = FetchResult("),
    (Fetcher, "self._records[tp] = FetchError("),
    (Fetcher, "records = MemoryRecords(part_data[-1])"),
    (AIOKafkaProducer.__init__, "self._sender = Sender("),
    (AIOKafkaProducer.stop, "if self._closed:"),
    (Sender, "def sender_task(self)"),
    (AIOKafkaConnection.authenticator_oauth, "return OAuthAuthenticator("),
    (aiokafka.conn, "await self._sasl_oauth_token_provider.token()"),
    (aiokafka.conn, "await authenticator.step(auth_bytes)"),
    (default_records, "class _DefaultRecordBatchPy("),
    (default_records, "self._maybe_uncompress()"),
    (default_records, "self._buffer = bytearray("),
]


@pytest.mark.parametrize(("owner", "code"), RELIED_ON, ids=[code for _, code in RELIED_ON])
def test_aiokafka_still_has_what_stowline_relies_on(owner, code):
    is_there = code in inspect.getsource(owner)
    assert is_there, f"aiokafka {aiokafka.__version__} has no `{code}` in {owner.__name__}; adapt kafka/internals.py"


def borrowed(file):
    """The private names that a file uses or imports, and does not itself define on `self`."""
    nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)}
    own |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"}
    used = {node.attr for node in attributes} | {node.name for node in nodes if isinstance(node, ast.alias)}
    return {name for name in used - own - {"_asdict"} if name.startswith("_") and not name.startswith("__")}


def test_one_module_alone_uses_private_names_and_each_is_listed_above():
    files = [
        file for file in PACKAGE.rglob("*.py") if file.parent.name == "kafka" or b"from aiokafka" in file.read_bytes()
    ]
    found = {file.name: names for file in files if (names := borrowed(file))}
    assert list(found) == ["internals.py"]
    assert [name for name in found["internals.py"] if not any(name in code for _, code in RELIED_ON)] == []
