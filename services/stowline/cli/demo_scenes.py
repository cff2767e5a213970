"""What the demo's terminal says and sends."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from stowline.domain.events import new_event

Json = dict[str, Any]
Scene = tuple[str, list[Json]]
PORTS = {"GRPIR": "Piraeus", "GRJSY": "Syros", "GRJMK": "Mykonos", "GRJKH": "Chios"}
SOURCE = "/stowline/demo"
FIRST_UNITS = 20
OFF_THE_MARK = 0.08


def scenes(ship: Json, voyage: Json, get: Callable[[str], Any]) -> Iterator[Scene]:
    """Each is made once the one before it has its plan. `get` reads one of the voyage's routes."""
    bookings, calls = voyage["bookings"], [call["id"] for call in voyage["calls"]]
    schedule = {name: value for name, value in voyage.items() if name != "bookings"}
    opening = [new_event("ship.registered", ship, SOURCE), new_event("voyage.scheduled", schedule, SOURCE)]
    yield (
        f"A ferry is to sail {', '.join(PORTS[call] for call in calls)}. "
        f"{len(bookings)} bookings come in, for {sum(booking['count'] for booking in bookings):,} units.",
        opening + [_event(voyage, "booking.updated", **booking, revision=1) for booking in bookings],
    )
    lost = next(booking for booking in bookings if booking.get("contracted") and booking["load"] == calls[0])
    yield (
        f"Booking {lost['id']} ({lost['count']} x {lost['category']}) is cancelled.",
        [_event(voyage, "booking.cancelled", id=lost["id"], revision=2)],
    )
    truck = {"id": "LATE-TRUCK", "category": "artic", "load": calls[0], "discharge": calls[-1], "contracted": True}
    yield (
        "A contracted truck turns up late, and must go.",
        [_event(voyage, "booking.updated", **truck, references=["IKA 4471"], revision=1)],
    )
    yield from _loading(voyage, calls[0], get)
    for call in calls[1:-1]:
        words = f"The ship arrives at {PORTS[call]}. What is aboard stays where it is, and the rest is planned again."
        yield words, [_event(voyage, "port.arrived", call=call)]


def _loading(voyage: Json, call: str, get: Callable[[str], Any]) -> Iterator[Scene]:
    version = get("/summary")["plan"]["version"]
    moves = get(f"/work?version={version}")[0]["load"]["moves"]
    yield (
        f"At {PORTS[call]} the first {FIRST_UNITS} units drive aboard, and the truck is weighed by its plate.",
        [
            *(
                _event(voyage, "unit.loaded", call=call, plan_version=version, **_unit(move))
                for move in moves[:FIRST_UNITS]
            ),
            _event(voyage, "unit.weighed", reference="ika-4471", weight=36.5),
        ],
    )
    bookings = {booking["id"]: booking for booking in get("")["bookings"]}
    aboard = [_unit(move) for move in moves[:FIRST_UNITS]]
    due = [move for move in get("/work")[0]["load"]["moves"] if _unit(move) not in aboard]
    kinds = [(bookings[move["booking"]]["category"], bookings[move["booking"]]["discharge"]) for move in due]
    index = next(index for index, kind in enumerate(kinds) if kind in kinds[index + 1 :])
    late, early = due[index], due[kinds.index(kinds[index], index + 1)]
    version = get("/summary")["plan"]["version"]
    place = {"deck": late["deck"], "x": round(late["x"] - OFF_THE_MARK, 3), "y": late["y"]}
    yield (
        f"{_name(late)} is late. {_name(early)} takes its mark, and parks {OFF_THE_MARK * 100:g} cm off it.",
        [
            *(_event(voyage, "unit.loaded", call=call, plan_version=version, **_unit(move)) for move in due[:index]),
            _event(voyage, "unit.loaded", call=call, **_unit(early), **place),
        ],
    )
    absent = next(move for move in reversed(due) if move is not early)
    yield f"{_name(absent)} will not come, so its place is free.", [_event(voyage, "unit.missed", **_unit(absent))]
    yield (
        "A clerk clicks 'departed' by mistake. The rest of the cargo is left on the quay.",
        [_event(voyage, "port.departed", call=call, loaded="as_reported")],
    )
    yield (
        "The click is withdrawn, and the crew's marks come back.",
        [_event(voyage, "port.departed", call=call, withdrawn=True, revision=2)],
    )
    version = get("/summary")["plan"]["version"]
    yield (
        f"The ship leaves {PORTS[call]}, loaded to plan {version}.",
        [_event(voyage, "port.departed", call=call, plan_version=version, revision=3)],
    )


def _event(voyage: Json, type: str, **data: Any) -> Json:
    return new_event(type, data | {"voyage": voyage["id"]}, SOURCE)


def _unit(move: Json) -> Json:
    return {"booking": move["booking"], "unit": move["unit"]}


def _name(move: Json) -> str:
    return f"{move['booking']}#{move['unit']}"
