// What a ship carries besides cargo and ballast.
import { number } from "../format.js";
import { TONNES, WHOLE } from "../numbers.js";
import { refusal } from "../refusals.js";

export const SUPPLIES = { fuel: "Fuel (t)", water: "Fresh water (t)", stores: "Stores (t)", passengers: "Passengers" };
export const measureOf = (name) => (name === "passengers" ? WHOLE : TONNES);

/** As the service: contents may be a little denser than a tank's capacity assumes. */
export const OVERFULL = 1.05;

export const capacityFor = (ship, contents) =>
  (ship.tanks ?? []).reduce((sum, tank) => sum + (!tank.ballast && tank.contents === contents ? tank.capacity : 0), 0);

/** Those that she has a tank or a centre of gravity for. */
export const suppliesOf = (ship) => Object.keys(SUPPLIES).filter((name) => capacityFor(ship, name) || ship[name]);

export function requireCapacity(ship, supplies, place) {
  for (const name of ["fuel", "water"]) {
    if (supplies?.[name] > capacityFor(ship, name))
      throw refusal([...place, name], `Her tanks hold ${number(capacityFor(ship, name))} t. Give no more than that.`);
  }
}

/** What is known to be aboard just before a call's "arrival" or "departure": the last figures that were given. */
export function lastGiven(calls, index, moment) {
  const earlier = calls
    .flatMap((call) => [call.arrival, call.departure])
    .slice(0, 2 * index + (moment === "departure"));
  return Object.assign({}, ...earlier);
}
