"""Section 3.5: the rules put together."""

from __future__ import annotations

from stowline.stowage.paper import access_rules, cargo_rules, dangerous_rules, fire_rules, load_rules, space_rules
from stowline.stowage.paper.offer import Offer
from stowline.stowage.paper.variables import Variables
from stowline.stowage.problem import Problem


def build(problem: Problem, offer: Offer, *, evenly_spaced: bool = False) -> Variables:
    model = Variables(offer)
    # These two rule out many stays, which spares the others their rows.
    metres = access_rules.clear_routes(model)
    dangerous_rules.segregation(model)

    space_rules.no_overlap(model)
    space_rules.one_level(model)
    space_rules.height_on_panels(model)
    space_rules.height_under_panels(model)

    loads = load_rules.Loads(model)
    load_rules.deck_weight(model, loads)
    load_rules.stability(model, loads, problem)

    fire_rules.average_headroom(model)
    fire_rules.walkways(model, evenly_spaced=evenly_spaced)

    cargo_rules.booked_cargo(model)
    cargo_rules.continuing_cargo(model)
    cargo_rules.same_location(model)
    cargo_rules.net_revenue(model, metres)
    cargo_rules.contracted_cargo(model)
    return model
