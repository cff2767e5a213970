// @ts-check
// What a voyage loses on another ship, or on a new description of her own. The service trims a voyage in the same way.
import { own } from "../api.js";
import { callName, number } from "../format.js";
import { capacityFor, OVERFULL, suppliesOf } from "./supplies.js";

const MOMENTS = { arrival: "on arrival", departure: "on leaving" };

/**
 * The call without what the ship cannot take, and a sentence for each loss.
 * @param {any} ship
 * @param {any} given
 */
export function fitCall(ship, given) {
  const [call, losses] = [structuredClone(given), []];
  const hasRamp = (id) => ship.ramps.some((ramp) => ramp.id === id && !ramp.from);
  if (call.ramps && !call.ramps.every(hasRamp)) {
    losses.push(`she has no quay ramp ${call.ramps.filter((id) => !hasRamp(id)).join(" or ")}.`);
    call.ramps = call.ramps.some(hasRamp) ? call.ramps.filter(hasRamp) : undefined;
  }
  for (const id of Object.keys(call.ramp_gradients ?? {}).filter((id) => !ship.ramps.some((ramp) => ramp.id === id))) {
    losses.push(`she has no ramp ${id}, so its gradient is left out.`);
    delete call.ramp_gradients[id];
  }
  if (!ship.hydrostatics && (call.arrival || call.departure || call.max_draught)) {
    losses.push("she has no hydrostatic table, so fuel, passengers and any draught limit are left out.");
    call.arrival = call.departure = call.max_draught = undefined;
  }
  for (const [moment, when] of Object.entries(MOMENTS)) {
    const supplies = call[moment] ?? {};
    for (const name of ["fuel", "water"].filter((name) => supplies[name] > capacityFor(ship, name))) {
      const [has, holds] = [supplies[name], capacityFor(ship, name)].map((tonnes) => number(tonnes, 1));
      losses.push(`${has} t of ${name} ${when} counts as ${holds} t, which is all that her tanks hold.`);
      supplies[name] = capacityFor(ship, name);
    }
    for (const name of ["stores", "passengers"].filter((name) => supplies[name] && !suppliesOf(ship).includes(name))) {
      losses.push(`the ${name} ${when} are left out, since she has no centre of gravity for them.`);
      delete supplies[name];
    }
  }
  return { call, losses };
}

/** The same for a voyage's rules. */
export function fitRules(ship, rules) {
  const lost = rules.fire?.decks?.find((id) => !ship.decks.some((deck) => deck.id === id));
  if (!lost) return { rules, losses: [] };
  const losses = [`She has no deck ${lost}, so the fire rules apply to every fixed deck.`];
  return { rules: { ...rules, fire: { ...rules.fire, decks: undefined } }, losses };
}

/** Every loss of a voyage that is under way or still to sail. */
export function lossesOf(ship, { calls, rules, actuals }) {
  const holds = Object.fromEntries((ship.tanks ?? []).map(({ id, capacity }) => [id, OVERFULL * capacity]));
  const soundings = (call) =>
    Object.entries(actuals?.soundings?.find((each) => each.call === call.id)?.tonnes ?? {})
      .filter(([tank, tonnes]) => !(tonnes <= own(holds, tank)))
      .map(([tank, tonnes]) => `the sounding of ${number(tonnes, 1)} t in ${tank} no longer counts.`);
  const ofCall = (call) =>
    [...fitCall(ship, call).losses, ...soundings(call)].map((loss) => `${callName(call)}: ${loss}`);
  return [...calls.flatMap(ofCall), ...fitRules(ship, rules).losses];
}
