"""Plan by a count of steps, so that a test gives the same plan on any machine."""

from collections import Counter

from stowline import check, plan, work_lists
from stowline.domain.reading import parse
from stowline.domain.voyage import Voyage
from stowline.stowage.checker import replay


def planned(ship, voyage, work_limit=1500, **options):
    """A plan that the checker finds no fault in, and whose work lists it replays."""
    result = plan(ship, voyage, work_limit=work_limit, **options)
    assert check(ship, voyage, result) == []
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
