// @ts-check
// What the crew reports of a unit, as events.
import { perform } from "../actions/perform.js";
import { attempt } from "../dom.js";
import { number, plainPlate, plateOf, unitKey, unitName } from "../format.js";
import { changePins } from "../pins.js";
import { cargoIn } from "./marks.js";
import { openWeight } from "./tally-dialogs.js";

/**
 * A report by `plate` stays with its vehicle when the booking's list changes.
 * @returns {import("../actions/sending.js").BoardEvent}
 */
export const unitEvent = (type, { booking, unit, plate }, data) => [type, { booking, unit, reference: plate, ...data }];

/** No weight takes the report back. */
export const weighing = (unit, weight) => ({
  events: [unitEvent("unit.weighed", unit, weight === undefined ? { withdrawn: true } : { weight })],
  done: `${unit.name} ${weight === undefined ? "counts as booked again" : `weighs ${number(weight, 2)} t`}.`,
});

export const placeOf = ({ deck, x, y, heading = 0, facing = "fore" }) => ({ deck, x, y, heading, facing });

/** By unit number less one, the references that name only one unit of a booking. */
export function platesOf({ references = [] }) {
  const times = new Map();
  for (const plain of references.map(plainPlate)) times.set(plain, (times.get(plain) ?? 0) + 1);
  return references.map((reference) =>
    plainPlate(reference) && times.get(plainPlate(reference)) === 1 ? reference : undefined,
  );
}

const named = ({ voyage, bookings }, unit) => ({
  ...unit,
  name: plateOf(voyage, unit),
  plate: platesOf(bookings.get(unit.booking))[unit.unit - 1],
});

/** For a unit on the drawing. It keeps its booking and any pin. */
export function weigh(state, unit) {
  const weighed = state.voyage.actuals?.units?.find((report) => unitKey(report) === unit.key)?.weight;
  const known = { ...named(state, unit), weight: cargoIn(state.voyage)(unit).weight, weighed };
  openWeight(known, (weight) => perform({ voyage: state.id, ...weighing(known, weight) }));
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
    return perform({
      voyage: state.id,
      events: [unitEvent("unit.loaded", named(state, unit), { call, ...turned })],
      done,
    });
  });
}
