// Pinning a unit, and taking the pin out, as ordinary events.
import { own, sendEvent } from "./api.js";
import { attempt, toast } from "./dom.js";
import { unitKey, unitName } from "./format.js";

function send(state, type, { booking, unit }, place = {}) {
  return sendEvent(state.id, type, { ...place, booking, unit }, (revisions) => own(own(revisions.pins, booking), unit));
}

/** `place` has a `deck`, and `x` and `y` unless any place on that deck will do. Resolves to whether it was accepted. */
export async function pinUnit(state, unit, place) {
  const before = state.voyage.instructions?.pins?.find((pin) => unitKey(pin) === unitKey(unit));
  try {
    await send(state, "unit.pinned", unit, place);
  } catch (error) {
    toast(`Not pinned. ${error.message}`, { fault: true });
    return false;
  }
  const run = () => (before ? pinUnit(state, unit, before) : unpinUnit(state, unit));
  toast(`${unitName(unit)} is pinned on deck ${place.deck}. The plan will work round it.`, {
    action: { label: "Undo", run },
  });
  return true;
}

export function unpinUnit(state, unit) {
  return attempt(async () => {
    await send(state, "unit.unpinned", unit);
    toast(`${unitName(unit)} is no longer pinned.`);
  });
}
