"""Re-planning as bookings change, and the first plan as their number grows."""

import random
import time
from statistics import median, quantiles

from benchmarks.cases import load
from benchmarks.solve import cold
from stowline import plan, quote
from stowline.stowage.paper.generate import Recipe, generate

CHANGES, QUOTES = 30, 15
BOOKINGS = (150, 600, 1500, 6000)


def replan():
    ship, voyage = load("ropax-3leg")
    rng, current = random.Random(0), plan(ship, voyage)
    seconds, shares = [], []
    for number in range(CHANGES):
        voyage, booking = _changed(voyage, rng, number)
        before, began = current, time.perf_counter()
        current = plan(ship, voyage, previous=before, repair_only=True)
        seconds.append(time.perf_counter() - began)
        shares.append(_disturbed(before, current, booking))
    improved, fresh = plan(ship, voyage, previous=current), plan(ship, voyage)
    yield "what", "measured"
    slow = quantiles(seconds, n=20, method="inclusive")[-1]
    yield "one repair: median, 95th percentile, most", f"{median(seconds):.2f} s, {slow:.2f} s, {max(seconds):.2f} s"
    yield "other bookings' units moved or landed: median, most", f"{median(shares):.1%}, {max(shares):.1%}"
    yield f"revenue after {CHANGES} repairs, against a cold solve", f"{current.revenue / fresh.revenue:.3f}"
    moved = f"{_disturbed(current, improved, None):.0%} of the units"
    yield (
        "after one 10 s improvement more, at the default move price",
        f"{improved.revenue / fresh.revenue:.3f}, moving {moved}",
    )
    quotes = [_quote_seconds(ship, voyage, fresh, like) for like in rng.sample(voyage.bookings, QUOTES)]
    yield "a quote for two units: median, most", f"{median(quotes):.2f} s, {max(quotes):.2f} s"


def _quote_seconds(ship, voyage, current, like):
    began = time.perf_counter()
    quote(ship, voyage, current, like.model_copy(update={"id": "asked", "count": 2}))
    return time.perf_counter() - began


def _changed(voyage, rng, number):
    """A new booking, a cancellation, or a few units more or fewer."""
    bookings = list(voyage.bookings)
    index = rng.choice([index for index, booking in enumerate(bookings) if not booking.cancelled])
    old = bookings[index]
    if (change := rng.choice(("new", "cancelled", "more", "fewer"))) == "new":
        new = {"id": f"late {number}", "count": rng.randint(1, 3), "contracted": rng.random() < 0.3}
        bookings.append(old.model_copy(update=new))
        return voyage.model_copy(update={"bookings": bookings}), new["id"]
    count = old.count + rng.randint(1, 5) * (1 if change == "more" else -1)
    bookings[index] = old.model_copy(
        update={"cancelled": True} if change == "cancelled" or count < 1 else {"count": count}
    )
    return voyage.model_copy(update={"bookings": bookings}), old.id


def _disturbed(before, after, changed_booking):
    others = {at.key for leg in before.legs for at in leg.placements if at.booking != changed_booking}
    return len({unit.key for unit in after.changes.moved + after.changes.removed} & others) / len(others)


def scaling():
    ship, _ = load("freighter-1leg")
    yield "one-unit bookings", "first plan", "memory", "time, against a tenth of them", "memory, against a tenth"
    figures = {}
    for count in BOOKINGS:
        result = cold("first", ship, generate(ship, Recipe(legs=3, route="freight", bookings=count)), 60)
        seconds, megabytes = figures[count] = result["trace"][0][0], result["megabytes"]
        tenth = figures.get(count // 10)
        ratios = (f"{seconds / tenth[0]:.1f} times", f"{megabytes / tenth[1]:.1f} times") if tenth else ("", "")
        yield (f"{count:,}", f"{seconds:.1f} s", f"{megabytes:,.0f} MiB", *ratios)
