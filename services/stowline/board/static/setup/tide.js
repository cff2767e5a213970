// @ts-check
// How steep the quay ramps lie at a call.
import { fill, h } from "../dom.js";
import { number } from "../format.js";
import { field, figureInput, figureOf, figureSoFar } from "../forms/fields.js";
import { SMALL } from "../numbers.js";

export function tideFields() {
  /** By ramp id. They outlast a redrawing, so that nothing typed is lost. */
  const inputs = new Map();
  const [summary, row] = [h("summary"), h("div.row")];
  const about =
    "Give each quay ramp's steepest angle during the call. A unit that cannot climb it stays off that ramp.";
  const element = h("details.work", { oninput: sumUp }, summary, h("p.muted", about), row);
  let shown = [];

  function sumUp() {
    const given = shown.flatMap((id) => {
      const degrees = figureSoFar(inputs.get(id));
      return degrees === undefined ? [] : [`${id} ${number(degrees, 1)}°`];
    });
    fill(summary, `Tide: ${given.join(", ") || "no ramp gradients given"}`);
  }

  /** @param {string} place Of the call's `ramp_gradients`. */
  function draw(ship, gradients, place) {
    const ramps = ship.ramps.filter((ramp) => !ramp.from || Object.hasOwn(gradients ?? {}, ramp.id));
    shown = ramps.map(({ id }) => id);
    const fields = ramps.map(({ id, gradient }) => {
      const given = Object.hasOwn(gradients ?? {}, id) ? gradients[id] : undefined;
      if (!inputs.has(id)) inputs.set(id, figureInput("", given, { measure: SMALL, placeholder: gradient ?? "level" }));
      return field(`Ramp ${id} (°)`, Object.assign(inputs.get(id), { name: `${place}.${id}` }));
    });
    fill(row, fields);
    sumUp();
    return element;
  }

  function read() {
    const given = shown.map((id) => [id, figureOf(inputs.get(id))]).filter(([, degrees]) => degrees !== undefined);
    return given.length ? Object.fromEntries(given) : undefined;
  }

  /** Another port has another tide. Figures typed for it stay. */
  function forgetGiven() {
    for (const input of inputs.values()) if (input.value === input.defaultValue) input.value = "";
  }

  return { draw, read, forgetGiven };
}
