"""Count what JSON holds before it is built: three bytes of it can take a kilobyte of memory."""

from __future__ import annotations

import json

from stowline.domain.events import Refusal

OBJECTS = 150_000
VALUES = 1_000_000
_STEP = 2**18


class Allowance:
    """Of one request or record. JSON that it carries in base64 draws on the same one."""

    def __init__(self) -> None:
        self._objects = self._values = 0

    def take(self, data: bytes, name: str) -> None:
        if not (encoding := json.detect_encoding(data)).startswith("utf-8"):
            data = data.decode(encoding, "replace").encode()
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
        in_string = False
        for start in range(0, len(data), _STEP):
            pieces = data[start : start + _STEP].split(b'"')
            outside = b"".join(pieces[in_string::2])
            in_string ^= len(pieces) % 2 == 0
            objects = outside.count(b"{")
            self._objects += objects
            self._values += objects + outside.count(b"[") + outside.count(b",")
            for count, most, what in ((self._objects, OBJECTS, "objects"), (self._values, VALUES, "values")):
                if count > most:
                    raise Refusal("over_limit", f"{name} has more than {most:,} JSON {what}. Send it in parts.")
