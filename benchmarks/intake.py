"""The processor time that storing an event takes, in this checkout and in an earlier commit.

python -m benchmarks.intake COMMIT

Both take the events of the earlier commit's tests, in batches as from Kafka, into SQLite. They run at the same
time, since the speed of a shared machine changes from one second to the next.
"""

import gc
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

EVENTS, VOYAGES, BATCH, TURNS = 10_000, 50, 500, 3
ROOT = Path(__file__).parent.parent


def measure():
    """In a process whose path leads to one version of Stowline. It prints the seconds for each event."""
    from stowline.domain.events import Origin
    from stowline.store.rejections import Delivery
    from stowline.store.store import Store
    from stowline.voyages.service import Voyages
    from tests.production.traffic import Traffic

    gc.set_threshold(50_000)  # As the command does.
    events = Traffic(1, VOYAGES, EVENTS).events
    records = [Delivery(json.dumps(event).encode(), {}, Origin(offset=n)) for n, event in enumerate(events)]
    with tempfile.TemporaryDirectory() as folder:
        store = Store(f"sqlite:///{folder}/stowline.db")
        store.database.migrate()
        voyages, started = Voyages(store), time.process_time()
        for start in range(0, len(records), BATCH):
            voyages.consume(records[start : start + BATCH])
        print((time.process_time() - started) / len(records))
        assert not store.rejections.newest(None, None, 1)
        store.database.close()


def main(commit):
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(["git", "archive", commit, "services", "tests"], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive, check=True)

        def seconds(checkout):
            path = os.pathsep.join([f"{checkout}/services", earlier])
            command = [sys.executable, "-P", __file__, "--measure"]
            return float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": path}))

        with ThreadPoolExecutor(2) as pool:
            turns = [list(pool.map(seconds, (earlier, ROOT))) for _ in range(TURNS)]
    then, now = sorted(turns, key=lambda turn: turn[1] / turn[0])[TURNS // 2]
    print(f"{commit}: {then * 1e6:.0f} µs an event. Now: {now * 1e6:.0f} µs, which is {now / then:.2f} of that.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    measure() if sys.argv[1] == "--measure" else main(sys.argv[1])
