"""W3C trace context, carried from an event to the plan that answers it."""

from __future__ import annotations

import re
import secrets

# Version ff and ids of all zeros are invalid; a later version may append fields.
_TRACEPARENT = re.compile(r"(?!ff)([0-9a-f]{2})-((?!0{32})[0-9a-f]{32}-(?!0{16})[0-9a-f]{16}-[0-9a-f]{2})(-.*)?")


def valid(text: object) -> str | None:
    """The traceparent in version 00, or None: a malformed one is ignored, never a reason to refuse an event."""
    match = _TRACEPARENT.fullmatch(text.strip()) if isinstance(text, str) else None
    if match is None or (match[1] == "00" and match[3]):
        return None
    return f"00-{match[2]}"


def child(parent: str | None) -> str:
    """A new span in the parent's trace, or in a new trace if there is no parent."""
    known = valid(parent)
    if known is None:
        return f"00-{secrets.token_hex(16)}-{secrets.token_hex(8)}-00"
    _, trace, _, flags = known.split("-")
    return f"00-{trace}-{secrets.token_hex(8)}-{flags}"


def trace_id(traceparent: object) -> str | None:
    known = valid(traceparent)
    return known.split("-")[1] if known else None
