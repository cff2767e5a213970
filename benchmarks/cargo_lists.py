"""How long a cargo list takes to read in each format, beside the time that the csv module takes to split it.

python -m benchmarks.cargo_lists [ROWS]
"""

import csv
import gc
import io
import sys
import time
from collections.abc import Callable
from functools import partial

from tests.sheets.writing import TWO_LEGS, ods, reading, sailing, text, xls, xlsx

HEADER = ["Booking", "Type", "POL", "POD", "Qty", "Plate", "Weight (kg)", "Length (m)", "Fare", "Status"]
HEADER += ["IMDG class", "UN no", "Customer", "Remarks"]


def row(number: int) -> list[object]:
    goods = [3, 1203] if number % 20 == 0 else ["", ""]
    unit = [f"B{number}", "trailer", "Hamburg", "Helsinki", 1, f"AB {number}", 20_000 + number % 9000, 13.6]
    return [*unit, 600 + number % 50, "booked", *goods, f"Customer {number % 500}", f"call gate {number} before noon"]


def seconds(work: Callable[[], object]) -> float:
    """Of processor time, the least of three."""
    times = []
    for _ in range(3):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def main() -> None:
    gc.set_threshold(50_000)  # as the command does
    rows = [HEADER, *map(row, range(int(sys.argv[1]) if sys.argv[1:] else 10_000))]
    files = {"CSV": text(rows)} | {write.__name__.upper(): write({"List": rows}) for write in (xlsx, xls, ods)}
    splitting = seconds(lambda: list(csv.reader(io.StringIO(files["CSV"].decode()))))
    for name, file in files.items():
        took = seconds(partial(reading, file, sailing(ports=TWO_LEGS)))
        print(f"{name:5}{len(rows) - 1:,} rows in {took:.2f} s, {took / splitting:.0f} times the splitting of the CSV")


if __name__ == "__main__":
    main()
