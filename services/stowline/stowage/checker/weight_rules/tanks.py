"""What a plan says of its tanks, and what the officer must be told of them."""

from __future__ import annotations

from stowline.domain.tanks import ballast_before, consumables, pump_order, unconfirmed
from stowline.stowage.checker.case import Case

TONNES = 0.02
AS_GIVEN = 0.05
"""Of the tanks' capacity: soundings of fuel or water that differ by more from the voyage's figure are pointed out."""


def sailed_ballast(case: Case) -> None:
    for leg in range(case.sailed):
        stated, true = case.plan.legs[leg].ballast, case.ballast(leg)
        for name in stated | true:
            said, held = stated.get(name, 0), true.get(name, 0)
            if abs(said - held) > TONNES:
                detail = f"Tank {name} is given {said:g} t, and she sailed with {held:g} t in it"
                case.fault("history", leg, detail, value=said, limit=held)


def ballast_tanks(case: Case, leg: int) -> None:
    if leg < case.sailed:
        return
    tanks, given = {tank.id: tank.capacity for tank in case.ship.tanks if tank.ballast}, case.plan.legs[leg]
    for name, tonnes in given.ballast.items():
        if name not in tanks:
            case.fault("ballast", leg, f"The ship has no ballast tank {name!r}")
        elif not 0 <= tonnes <= tanks[name] + 1e-6:
            detail = f"Tank {name} is given {tonnes:g} t, and holds 0 to {tanks[name]:g} t"
            case.fault("ballast", leg, detail, value=tonnes, limit=tanks[name])
    needed = _pump(case, leg)
    # Without a pump order, a plan is taken to order what its ballast needs.
    for name in needed | given.pump if given.pump is not None else ():
        ordered, right = (given.pump or {}).get(name, 0), needed.get(name, 0)
        if abs(ordered - right) > TONNES:
            detail = f"The pump order for tank {name} is {ordered:g} t; from what it held, {right:g} t is needed"
            case.fault("ballast", leg, detail, value=ordered, limit=right)
    if given.ballast_sounded and (doubtful := unconfirmed(case.ship, case.voyage, leg, given.ballast, needed)):
        case.fault("ballast", leg, f"The ballast is said to be sounded, and no sounding shows it in {_and(doubtful)}")


def ballast_warning(case: Case, leg: int, lacking: list[str]) -> None:
    """`lacking` names the limits that would break with empty ballast tanks."""
    ballast, pump, call = case.ballast(leg), _pump(case, leg), case.calls[leg]
    sounded, is_sailed = case.voyage.sounded(leg), leg < case.sailed
    assumed = [tank.id for tank in case.ship.tanks if is_sailed and tank.ballast and tank.id not in sounded]
    if not lacking and not pump and not any(ballast.values()) and not assumed:
        return
    tonnes, passage = sum(ballast.values()), f"from {call} to {case.calls[leg + 1]}"
    if lacking:
        detail = f"The plan depends on {tonnes:,.1f} t of ballast {passage}: without it, {_and(lacking)} would break"
    else:
        detail = f"The plan counts on {f'{tonnes:,.1f} t of ballast' if tonnes else 'empty ballast tanks'} {passage}"
    remedy = None
    if assumed:
        detail += f". She left {call} with no sounding of {_and(assumed)}, taken to be as planned"
        remedy = f"Sound the tanks, and report that for {call}."
    elif doubtful := unconfirmed(case.ship, case.voyage, leg, ballast, pump):
        if lacks := [name for name in doubtful if name not in sounded]:
            detail += f". That has not been sounded at {call}, in {_and(lacks)}"
        if differs := [name for name in doubtful if name in sounded]:
            found = [f"{name} has {sounded[name]:,.1f} t for {ballast.get(name, 0):,.1f} t planned" for name in differs]
            detail += f". The soundings at {call} differ: {_and(found)}"
        remedy = f"Pump {pump_words(pump)}, and then sound the tanks." if pump else "Sound the tanks."
        remedy += " She sails with what was last sounded." * bool(differs)
    else:
        detail += f". That was sounded at {call}"
    case.warn("ballast", leg, detail, call=call, value=tonnes, suggestion=remedy)
    # An officer reads these before any other warning.
    case.warnings.sort(key=lambda warning: warning.code != "ballast")


def pump_words(pump: dict[str, float]) -> str:
    return _and([f"{abs(t):,.1f} t {'into' if t > 0 else 'out of'} {name}" for name, t in pump.items()])


def supplies(case: Case, leg: int) -> None:
    ship, voyage, call = case.ship, case.voyage, case.calls[leg]
    departure, arrival = voyage.supplies(leg)
    for contents in ("fuel", "water"):
        capacity = sum(tank.capacity for tank in ship.tanks if not tank.ballast and tank.contents == contents)
        given, aboard = getattr(departure, contents), sum(consumables(ship, voyage, leg, contents)[0].values())
        if contents == "fuel" and capacity and not aboard:
            detail = f"The ship has fuel tanks, and no fuel is given on leaving {call}: her figures are for empty tanks"
            case.warn("supplies", leg, detail, call=call, suggestion="Give `fuel` in the call's `departure`.")
        elif given and abs(aboard - given) > AS_GIVEN * capacity:
            detail = f"Soundings at {call} make {aboard:,.1f} t of {contents}, which is used, and {given:g} t is given"
            remedy = "If more was taken on since, sound the tanks again."
            case.warn("supplies", leg, detail, call=call, value=aboard, limit=given, suggestion=remedy)
    if (arrival.passengers or 0) != (departure.passengers or 0):
        detail = f"{departure.passengers} passengers leave {call}, and {arrival.passengers} arrive"
        case.warn(
            "supplies", leg, detail, call=case.calls[leg + 1], suggestion="Leave `passengers` out of the arrival."
        )


def _pump(case: Case, leg: int) -> dict[str, float]:
    return pump_order(ballast_before(case.ship, case.voyage, case.plan.legs, leg), case.ballast(leg))


def _and(names: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
