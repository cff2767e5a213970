"""Plan by a count of steps, so that a test gives the same plan on any machine."""

from collections import Counter
from itertools import pairwise

from stowline import check, plan, work_lists
from stowline.domain.reading import parse
from stowline.domain.voyage import Voyage
from stowline.stowage.checker import replay


def planned(ship, voyage, work_limit=1500, **options):
    """A plan that the checker finds no fault in, that needed no mending, and whose work lists it replays."""
    result = plan(ship, voyage, work_limit=work_limit, **options)
    assert check(ship, voyage, result) == []
    assert (result.solve.units_dropped, result.solve.bound_exceeded) == (0, False)
    if result.status != "unsafe":
        assert replay(ship, voyage, result, work_lists(ship, voyage, result)) == []
    return result


def carried(result):
    return Counter(booking for booking, _ in {p.key for leg in result.legs for p in leg.placements})


def places(result, leg=0):
    return {p.key: (p.deck, p.x, p.y) for p in result.legs[leg].placements}


def reasons(result):
    return {left.booking: left.reason for left in result.left_behind}


def amended(voyage, **fields):
    return parse(Voyage, voyage.to_data() | fields, "voyage")


def with_booking(voyage, booking):
    others = [other.to_data() for other in voyage.bookings if other.id != booking["id"]]
    return amended(voyage, bookings=[*others, booking])


def units_per_file(voyage, result):
    """A file is slots on one centre line, with less than a metre between one and the next."""
    cargo, units, files = voyage.cargo(), 0, 0
    for leg in result.legs:
        slots = sorted((p.deck, round(p.y, 1), p.x, cargo[p.booking].slot_length / 2) for p in leg.placements)
        joined = sum(a[:2] == b[:2] and b[2] - b[3] - a[2] - a[3] < 1 for a, b in pairwise(slots))
        units, files = units + len(slots), files + len(slots) - joined
    return units / max(files, 1)
