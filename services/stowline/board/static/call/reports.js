// @ts-check
// What the crew reports of a unit, as events.
import { perform } from "../actions/perform.js";
import { attempt } from "../dom.js";
import { plainPlate, unitKey, unitName } from "../format.js";
import { changePins } from "../pins.js";

/**
 * A report by `plate` stays with its vehicle when the booking's list changes.
 * @returns {import("../actions/sending.js").BoardEvent}
 */
export const unitEvent = (type, { booking, unit, plate }, data) => [type, { booking, unit, reference: plate, ...data }];

export const placeOf = ({ deck, x, y, heading = 0, facing = "fore" }) => ({ deck, x, y, heading, facing });

/** By unit number less one, the references that name only one unit of a booking. */
export function platesOf({ references = [] }) {
  const times = new Map();
  for (const plain of references.map(plainPlate)) times.set(plain, (times.get(plain) ?? 0) + 1);
  return references.map((reference) =>
    plainPlate(reference) && times.get(plainPlate(reference)) === 1 ? reference : undefined,
  );
}

/** For a unit that is still to load this is a pin. For one aboard it corrects the report of where it stands. */
export function turnRound(state, unit) {
  const { booking, facing } = unit;
  const turned = placeOf({ ...unit, deck: unit.deck.id, facing: facing === "aft" ? "fore" : "aft" });
  const done = `${unitName(unit)} is turned round, nose ${facing === "aft" ? "forward" : "aft"}.`;
  return attempt(() => {
    if (!unit.look.marks.includes("aboard")) return changePins(state, [{ booking, unit: unit.unit, ...turned }], done);
    const { legs = [] } = state.voyage.actuals;
    const boarded = legs.find((leg) => leg.placements.some((at) => unitKey(at) === unit.key));
    const call = boarded?.from ?? state.voyage.calls[legs.length].id;
    const named = { ...unit, plate: platesOf(state.bookings.get(booking))[unit.unit - 1] };
    return perform({ voyage: state.id, events: [unitEvent("unit.loaded", named, { call, ...turned })], done });
  });
}
