// Pinning units, and taking the pins out, as ordinary events.
import { perform } from "./actions/perform.js";
import { attempt, toast } from "./dom.js";
import { count, unitName } from "./format.js";

/** Each of `units` with a `deck` is pinned, and any other is freed: all of them, or none. */
export function changePins(state, units, done) {
  const event = ({ booking, unit, deck, x, y, heading, facing }) => [
    deck === undefined ? "unit.unpinned" : "unit.pinned",
    { booking, unit, deck, x, y, heading, facing },
  ];
  return perform({ voyage: state.id, events: units.map(event), done });
}

/** `place` has a `deck`, and `x` and `y` unless any place on that deck will do. Resolves to whether it was accepted. */
export async function pinUnit(state, { booking, unit }, place) {
  const done = `${unitName({ booking, unit })} is pinned on deck ${place.deck}. The plan will work round it.`;
  try {
    await changePins(state, [{ booking, unit, ...place }], done);
  } catch (error) {
    toast(`Not pinned. ${error.message}`, { fault: true });
    return false;
  }
  return true;
}

const unpin = (state, units, name) =>
  attempt(() =>
    changePins(
      state,
      units.map(({ booking, unit }) => ({ booking, unit })),
      `${name} no longer pinned.`,
    ),
  );

export const unpinUnit = (state, unit) => unpin(state, [unit], `${unitName(unit)} is`);

export function unpinAll(state) {
  const { pins } = state.voyage.instructions;
  return unpin(state, pins, `${count(pins.length, "unit")} are`);
}
