"""The colours of a drawing."""

from __future__ import annotations

from stowline.drawing.figure import INK, Paint

# Okabe and Ito's colours, which readers with any common colour blindness tell apart. Light and dark alternate, so
# that the cargo of neighbouring calls also differs in grey print.
PORTS = ("#56b4e9", "#e69f00", "#009e73", "#f0e442", "#cc79a7", "#0072b2", "#d55e00", "#999999")
BLUE, RED, AMBER, TEAL, VIOLET = "#1d5fa8", "#c62828", "#96620a", "#0b7285", "#6741b8"

HULL = Paint("#eef2f5", "#d3dbe2", 0.8)
FLOOR = Paint("#ffffff")
EDGE = Paint(stroke=INK, width=1.4)
RULE = Paint(stroke="#a9b5bf", width=0.7)
LANE = Paint(stroke="#c5ced6", width=0.6, dash=(6, 4))
OBSTACLE = Paint("#c9d1d8", "#7d8b97", 0.7)
KEEP_CLEAR = Paint(stroke="#7d8b97", width=0.7)
CLOSED = Paint(stroke=RED, width=1.0)
LIMIT_FLOOR = Paint("#fdf3dc")
LIMIT = Paint(stroke=AMBER, width=1.0, dash=(2, 2))
DESIGNATED_FLOOR = Paint("#dff3f5")
DESIGNATED = Paint(stroke=TEAL, width=1.2, dash=(6, 3))
PANEL = Paint(stroke=VIOLET, width=1.1)
PANEL_OVERHEAD = Paint(stroke=VIOLET, width=0.9, dash=(8, 3, 1, 3))
STOWED = Paint("#e9e6f2")
STOWED_HATCH = Paint(stroke="#cfc7e3", width=0.7)
WALKWAY = Paint("#7ddc8c", "#1f7a33", 0.5)
APRON = Paint("#dbe7f5", BLUE, 0.8)
SILL = Paint(BLUE, "#ffffff", 0.5)
CLOSED_SILL = Paint(RED, "#ffffff", 0.5)
WAY = Paint("#e6f5a3", "#4d6600", 1.2, dash=(5, 2))
ASTERN = Paint(stroke="#c2410c", width=3.0)
TURN = Paint("#ffffff", "#4d6600", 2.0)
SWEEP = Paint(stroke=BLUE, width=0.8, dash=(3, 3))


def port_colour(call: int) -> str:
    """For cargo discharged at this call, counted from 0. Past the palette's end it comes round again, paler."""
    lap, index = divmod(call - 1, len(PORTS))
    return paler(PORTS[index], 1 - 0.5**lap)


def paler(colour: str, white: float) -> str:
    return "#" + "".join(f"{round(part + (255 - part) * white):02x}" for part in _channels(colour))


def ink_on(colour: str) -> str:
    red, green, blue = _channels(colour)
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 125 else "#ffffff"


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])
