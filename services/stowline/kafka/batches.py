"""Read a batch of records even if a header's name is not UTF-8. The broker takes it, and aiokafka raises on it."""

from __future__ import annotations

from typing import Any

from aiokafka.consumer import fetcher
from aiokafka.errors import CorruptRecordException
from aiokafka.record.default_records import _DefaultRecordBatchPy
from aiokafka.record.memory_records import MemoryRecords

_LENGTH_AT, _BODY_AT = 8, 12
"""A batch starts with its offset, and the length of the rest."""


def tolerate_header_names() -> None:
    """aiokafka has no setting for this, so its fetcher is given another reader, for the whole process."""
    fetcher.MemoryRecords = _Batches


class _Batches:
    """What one fetch brought from one partition."""

    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0
        self._batches = MemoryRecords(data)
        self.has_next, self.size_in_bytes = self._batches.has_next, self._batches.size_in_bytes

    def next_batch(self) -> Any:
        start = self._at
        self._at += _BODY_AT + int.from_bytes(self._data[start + _LENGTH_AT : start + _BODY_AT])
        raw = self._data[start : self._at]
        trial = self._batches.next_batch()
        try:
            # Going through a batch uses it up. The compiled reader does that twice in less time than the other once.
            for _ in trial if trial.validate_crc() else ():
                pass
        except (UnicodeDecodeError, CorruptRecordException):
            return _TolerantBatch(raw)
        return MemoryRecords(raw).next_batch()


class _TolerantBatch(_DefaultRecordBatchPy):  # type: ignore[misc]
    def _maybe_uncompress(self) -> None:
        super()._maybe_uncompress()
        if not isinstance(self._buffer, _TolerantBytes):  # type: ignore[has-type]
            self._buffer = _TolerantBytes(self._buffer)  # type: ignore[has-type]


class _TolerantBytes(bytearray):
    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return _TolerantBytes(found) if isinstance(index, slice) else found

    def decode(self, encoding: str = "utf-8", errors: str = "replace") -> str:
        return super().decode(encoding, errors)
