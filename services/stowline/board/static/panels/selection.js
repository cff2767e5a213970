// The selected unit, its way to the quay, and what can be done with it.
import { button, facts, h } from "../dom.js";
import { number } from "../format.js";
import { pinUnit, unpinUnit } from "../pins.js";
import { describeUnit } from "../unit.js";

/** `way` is null until it has been fetched. */
export function selection(state, unit, way, showBooking) {
  const { marks } = unit.look;
  const turn = (part) => part && `no. ${part.turn} of ${part.of} at ${part.call}`;
  const move = (way?.discharge ?? way?.load)?.move;
  const ramps =
    move &&
    `${number(move.metres)} m by ${move.route
      .map((stretch) => stretch.ramp)
      .reverse()
      .join(" › ")}`;
  const missing = way ? (way.fault ?? "none on the legs still to sail") : "…";
  const route = [
    ["Loads", turn(way?.load)],
    ["Leaves", turn(way?.discharge)],
    ["To the quay", ramps ?? missing],
  ];
  return [
    facts([...describeUnit(state, unit).pairs, ...route]),
    h(
      "div.tools",
      marks.includes("pinned")
        ? button("Unpin", () => unpinUnit(state, unit))
        : !marks.includes("aboard") && pinning(state, unit),
      button("Change booking", () => showBooking(unit.booking)),
    ),
  ];
}

function pinning(state, unit) {
  const { x, y, heading, facing } = unit;
  return [
    button("Pin here", () => pinUnit(state, unit, { deck: unit.deck.id, x, y, heading, facing })),
    button("Pin to deck", () => pinUnit(state, unit, { deck: unit.deck.id })),
  ];
}
