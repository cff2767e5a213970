"""How much input is accepted. Each limit is well above what terminals bring, and within what the solver holds."""

FILE_BYTES = 128 * 2**20
NESTING = 32
TEXT = 200
"""Characters in an id, a name, a tag or a reference."""

DECKS = 32
RAMPS = 60
PANELS = 256
LEVELS = 16
AREAS = 1_000
LANES = 100
CORNERS = 5_000
SHIP_CORNERS = 100_000
TANKS = 200
TABLE_ROWS = 2_000
BLOCKS = 5_000
BUOYANCY_ROWS = 200_000
"""Of all blocks together."""
STATIONS = 200

CALLS = 32
CATEGORIES = 2_000
BOOKINGS = 20_000
UNITS = 100_000
EXPECTED = 500
"""Rows of expected demand."""
TAGS = 64
DANGEROUS_GOODS = 100
CLOSED_AREAS = 200

UNIT_LENGTH = 100
UNIT_WIDTH = 30
UNIT_HEIGHT = 30
LEAST_SIZE = 0.05
UNIT_WEIGHT = 1_000
DENSITY = 8
"""t/m³. No vehicle is denser than solid steel."""
CLEARANCE = 10
GRADIENT = 45
"""Degrees."""
COORDINATE = 1_000
SHIP_SIZE = 150
"""Metres: any height or breadth in a ship."""
SHIP_WEIGHT = 1_000_000
MONEY = 1e12
NUMBER = 1e15
"""Any other figure. A ship may give a huge limit to mean that there is none."""

TUGS = 200
SPEED = 20
"""Metres a second."""
STEP_SECONDS = 3_600
"""For one step of a job, such as hitching a trailer."""
