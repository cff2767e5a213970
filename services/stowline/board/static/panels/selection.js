// The selected unit, its way to the quay, and what can be done with it.
import { attempt, button, facts, h } from "../dom.js";
import { callName, number } from "../format.js";
import { openGroupMove } from "../call/group-move.js";
import { turnRound, weigh } from "../call/reports.js";
import { pinUnit, unpinUnit } from "../pins.js";
import { openHistory } from "../record/history.js";
import { describeUnit } from "../unit.js";

/** `way` is null until it has been fetched. */
export function selection(state, unit, way, showBooking) {
  const { marks } = unit.look;
  const turn = (part) =>
    part && `no. ${part.turn} of ${part.of} at ${callName(state.voyage.calls.find(({ id }) => id === part.call))}`;
  const move = way?.move;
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
    ["Way on", way?.load?.move.directions],
    ["Way off", way?.discharge?.move.directions],
    ["To the quay", ramps ?? missing],
  ];
  return [
    facts([...describeUnit(state, unit).pairs, ...route]),
    h(
      "div.tools",
      marks.includes("pinned")
        ? button("Unpin", () => unpinUnit(state, unit))
        : !marks.includes("aboard") && pinning(state, unit),
      button("Turn round", () => turnRound(state, unit)),
      !marks.includes("aboard") && [
        button("Move lane", () => openGroupMove(state, unit, "lane")),
        button("Move booking", () => openGroupMove(state, unit, "booking")),
      ],
      button("Weighed", () => weigh(state, unit)),
      button("Change booking", () => showBooking(unit.booking)),
      button("History", () => attempt(() => openHistory(state.id, state.voyage, unit))),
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
