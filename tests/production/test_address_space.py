"""A worker makes a thousand solves, so none may leave its memory mapped."""

import subprocess
import sys

from tests.servers import ROOT

# In a process of its own, where no other test's threads come and go.
SOLVES = """
import psutil, stowline
from tests.builders import booking, ship, voyage

for _ in range(15):
    stowline.plan(ship(), voyage(booking(count=30)), work_limit=1)
    print(psutil.Process().memory_info().vms // 2**20)
"""


def test_solves_leave_no_address_space_mapped():
    printed = subprocess.run([sys.executable, "-c", SOLVES], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    mebibytes = [int(size) for size in printed.split()]
    assert mebibytes[-1] - mebibytes[4] < 250, mebibytes
