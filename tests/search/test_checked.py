"""The checked build tests every index, and after each step holds the running sums against a full recount."""

import subprocess
import sys

from tests.servers import ROOT


def test_seeded_voyages_keep_the_kernels_invariants_and_a_spoilt_one_does_not():
    words = [sys.executable, "-m", "tests.search.checked", "0", "40", "ropax-2leg-fire", "double-ender-2leg"]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-20:] + done.stderr[-2000:]
    miscount, overrun = done.stdout.splitlines()[-2:]
    assert "a step's predicted cost is not the true one" in miscount
    assert "IndexError" in overrun
