"""Count what JSON holds before it is built: three bytes of it can take a kilobyte of memory."""

from __future__ import annotations

import json
from typing import Any

from stowline.domain.base import Model
from stowline.domain.events import Refusal
from stowline.domain.reading import decode_json, parse

LIMITS = {"JSON objects": 100_000, "JSON values": 750_000, "bytes of text in quotes": 16 * 2**20}
FEW_VALUES = 20_000
"""Among so many, every fault can be listed."""
_STEP = 2**18


class Allowance:
    """Of one request or record. JSON that it carries in base64 draws on the same one."""

    def __init__(self) -> None:
        self._objects = self._values = self._text = 0

    @property
    def is_large(self) -> bool:
        return self._values > FEW_VALUES

    def take(self, data: bytes, name: str) -> None:
        if not (encoding := json.detect_encoding(data)).startswith("utf-8"):
            data = data.decode(encoding, "replace").encode()
        data = data.replace(b"\\\\", b"..").replace(b'\\"', b"..")
        in_quotes = False
        for start in range(0, len(data), _STEP):
            pieces = data[start : start + _STEP].split(b'"')
            outside = b"".join(pieces[in_quotes::2])
            self._text += sum(map(len, pieces[not in_quotes :: 2]))
            self._objects += outside.count(b"{")
            # Each value but the outermost follows one of these. An empty list or object counts twice.
            self._values += sum(map(outside.count, (b"{", b"[", b",")))
            in_quotes ^= len(pieces) % 2 == 0
            for count, (what, most) in zip((self._objects, self._values, self._text), LIMITS.items(), strict=True):
                if count > most:
                    raise Refusal("over_limit", f"{name} has more than {most:,} {what}. Send it in parts.")


def decode_body(model: type[Model], body: bytes, name: str) -> Any:
    """The JSON of a request that should hold this model. Whatever faults are left in it are few enough to list."""
    allowance = Allowance()
    allowance.take(body, name)
    data = decode_json(body, name)
    if allowance.is_large:
        parse(model, data, name, briefly=True)
    return data
