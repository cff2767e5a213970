"""The inside of a worker: tasks come on standard input, and results go to standard output."""

from __future__ import annotations

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from importlib import import_module
from typing import IO, Any

PR_SET_PDEATHSIG = 1


class Channel:
    """A task's link to the parent."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe = pipe
        self._turn = threading.Lock()
        self.stop = threading.Event()
        self.unwanted = False
        """Nobody will read what the task finds."""

    def send(self, result: Any, kind: str = "result") -> None:
        from stowline.planner.packing import dumps  # Not before the worker is tied to its parent.

        with self._turn:
            self._pipe.write(dumps((kind, result)))
            self._pipe.flush()


def main(module: str) -> None:
    _end_with_parent()
    # Whatever a library prints must not get into the results.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # On Windows, a native library that looks at standard input as it loads waits for any read of that to end.
    incoming = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    tasks: queue.SimpleQueue[tuple[Channel, str, tuple[Any, ...]]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, pipe, tasks), daemon=True).start()
    functions = import_module(module)
    functions.warm_up()
    while True:
        channel, task, arguments = tasks.get()
        try:
            getattr(functions, task)(channel, *arguments)
        except MemoryError:
            channel.send(None, "memory")
        except Exception as error:
            channel.send((f"{type(error).__name__}: {error}", traceback.format_exc()), "error")
        else:
            channel.send(None, "done")


def _listen(
    incoming: IO[bytes], pipe: IO[bytes], tasks: queue.SimpleQueue[tuple[Channel, str, tuple[Any, ...]]]
) -> None:
    channel = Channel(pipe)
    try:
        while True:
            task, arguments = pickle.load(incoming)
            if task == "stop":
                (channel.unwanted,) = arguments
                channel.stop.set()
            else:
                channel = Channel(pipe)
                tasks.put((channel, task, arguments))
    finally:  # The parent has gone.
        os._exit(1)


def _end_with_parent() -> None:
    """End this process when its parent ends, and on no other signal.

    A terminal or a supervisor signals the whole process group, and the parent must decide what follows.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if sys.platform == "linux":
        # The listener cannot notice the closed pipe while a solver holds the GIL. The kernel can.
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


if __name__ == "__main__":
    main(sys.argv[1])
