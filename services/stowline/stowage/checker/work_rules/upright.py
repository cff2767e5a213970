"""Rule 14: the ship stays upright after each move of a call."""

from __future__ import annotations

import numpy as np

from stowline.domain.tanks import ballast_before
from stowline.domain.work import CallWork
from stowline.stowage.checker.case import Case, naming
from stowline.stowage.checker.shapes import Array
from stowline.stowage.checker.units import Units, label
from stowline.stowage.checker.weight_rules import loads
from stowline.stowage.hydrostatics import TOLERANCE, Hull


def work_heel(case: Case, call: int, work: CallWork, parked: Units, leaving: Units, boarding: Units) -> None:
    """`parked` stays aboard throughout. Tanks count as last sounded or as she arrived: nobody has to pump in time."""
    moves = [*work.discharge.moves, *work.load.moves]
    adds = np.r_[-_by_turn(leaving, work.discharge.moves), _by_turn(boarding, work.load.moves)]
    weight, roll, height = (_loads(parked).sum(axis=0) + _loads(leaving).sum(axis=0) + np.cumsum(adds, axis=0)).T
    ship, limits = case.ship, case.ship.stability
    if ship.hydrostatics:
        hull, leg = Hull(ship), min(call, len(case.legs) - 1)
        tanks = ballast_before(ship, case.voyage, case.plan.legs, call)
        state = hull.states(case.voyage, leg)[leg < call]
        ballast = hull.ballast({name: tonnes for name, tonnes in tanks.items() if name in hull.tanks})
        panels = loads.empty_ship(case, leg)[1] - ship.lightship.weight * ship.lightship.vcg
        stiffness = state.stiffness(ballast, weight, height + panels)
        found = np.where(stiffness > 0, np.degrees(np.arctan2(state.mass.y + ballast.y + roll, stiffness)), 90)
        most, play, words = limits.max_work_heel, TOLERANCE, "she heels {:.1f} degrees to {}; the limit is {:g}"
    else:
        found, most, play = roll, limits.max_roll_moment, loads.TONNE_METRES
        words = "the roll moment is {:,.0f} t m to {}; the limit is {:,g} t m"
    if len(moves) and abs(found[worst := int(abs(found).argmax())]) > most + play:
        what = words.format(abs(found[worst]), "port" if found[worst] > 0 else "starboard", most)
        what = "she has no GM left" if found[worst] == 90 and ship.hydrostatics else what
        when = f"after {label(moves[worst].key)}"
        case.warn(
            "work_heel",
            min(call, len(case.legs) - 1),
            f"No order of work was found that keeps her upright at {work.call}: {when}, {what}",
            call=work.call,
            value=abs(found[worst]),
            limit=most,
            suggestion="Pump ballast against it before that move, or load while you discharge.",
            **naming(moves[worst].key),
        )


def _loads(units: Units) -> Array:
    """Each unit's tonnes, and their moments about the centre line and the keel."""
    return np.stack([units.weight, loads.roll_moments(units), units.weight * (units.floor + units.vcg)], axis=1)


def _by_turn(units: Units, moves: list) -> Array:
    """A move of a unit that is not due adds nothing. The replay faults it."""
    rows = {(at.booking, at.unit): row for row, at in enumerate(units.placement)}
    return np.r_[_loads(units), np.zeros((1, 3))][[rows.get((move.booking, move.unit), -1) for move in moves]]
