// What the crew reports of a call and of a unit, as events. Each can be withdrawn.
import { own, sendEvent } from "../api.js";
import { attempt, toast } from "../dom.js";
import { plainPlate, unitKey, unitName } from "../format.js";
import { changePins } from "../pins.js";

export const reportCall = (voyage, type, call, data) =>
  sendEvent(voyage, type, { call, ...data }, (revisions) => own(revisions.calls, call));

/** A report by `plate` stays with its vehicle when the booking's list changes. */
export const reportUnit = (voyage, type, { booking, unit, plate }, data) =>
  sendEvent(voyage, type, { booking, ...(plate ? { reference: plate } : { unit }), ...data }, (revisions) =>
    own(own(revisions.units, booking), unit),
  );

/** By unit number less one, the references that name only one unit of a booking. */
export function platesOf({ references = [] }) {
  const times = new Map();
  for (const plain of references.map(plainPlate)) times.set(plain, (times.get(plain) ?? 0) + 1);
  return references.map((reference) =>
    plainPlate(reference) && times.get(plainPlate(reference)) === 1 ? reference : undefined,
  );
}

export const withUndo = (done, undo) =>
  toast(done, { action: { label: "Undo", run: () => undo().then(() => toast("It is taken back.")) } });

/** For a unit that is still to load this is a pin. For one aboard it corrects the report of where it stands. */
export function turnRound(state, unit) {
  const { booking, x, y, heading, facing } = unit;
  const turned = { deck: unit.deck.id, x, y, heading, facing: facing === "aft" ? "fore" : "aft" };
  const done = `${unitName(unit)} is turned round, nose ${facing === "aft" ? "forward" : "aft"}.`;
  return attempt(async () => {
    if (!unit.look.marks.includes("aboard")) return changePins(state, [{ booking, unit: unit.unit, ...turned }], done);
    const { legs = [] } = state.voyage.actuals;
    const boarded = legs.find((leg) => leg.placements.some((at) => unitKey(at) === unit.key));
    const call = boarded?.from ?? state.voyage.calls[legs.length].id;
    const named = { ...unit, plate: platesOf(state.bookings.get(booking))[unit.unit - 1] };
    await reportUnit(state.id, "unit.loaded", named, { call, ...turned });
    withUndo(done, () => reportUnit(state.id, "unit.loaded", named, { call, ...turned, facing }));
  });
}
