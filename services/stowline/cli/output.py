"""Where a command's result goes."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from stowline.domain.base import InputError


def require_writable(output: str | None) -> None:
    """Fail before the work is done, not after."""
    if output in (None, "-"):
        return
    path = Path(output or "")
    if path.is_dir():
        raise InputError(f"cannot write {output}: it is a folder. Name a file.")
    if not path.exists() and not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise InputError(f"cannot write {output}: {path.parent} is not a folder that you may write in.")


def write(output: str | None, content: bytes) -> bool:
    """To a file, or with no name or "-", to standard output. True if it went to a file."""
    if output is None or output == "-":
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
        return False
    try:
        Path(output).write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write {output}: {error.strerror}.") from None
    return True
