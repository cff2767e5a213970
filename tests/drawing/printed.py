import re
import subprocess

from tests.servers import require

AFLOAT = {"displacement": 1200, "draught": 4, "draught_fore": 3.9, "draught_aft": 4.1, "trim": 0.2, "heel": -2.5}
AFLOAT |= {"vcg": 4, "gm": 1.9, "free_surface": 0.1, "min_gm": 0.5, "max_trim": 1, "max_heel": 2}


def pages(pdf, order="-layout"):
    text = subprocess.run([require("pdftotext", "poppler-utils"), order, "-", "-"], input=pdf, capture_output=True)
    return [re.sub(r"[ \xa0]+", " ", page) for page in text.stdout.decode().split("\f")[:-1]]


def smallest_lettering(pdf, folder):
    """In points, rounded down to a third."""
    (folder / "plan.pdf").write_bytes(pdf)
    command = [require("pdftohtml", "poppler-utils"), "-xml", "-i", "-stdout", "-zoom", "3", folder / "plan.pdf"]
    return min(map(int, re.findall(rb'<fontspec [^>]*size="(\d+)"', subprocess.check_output(command)))) / 3
