// @ts-check
// Fuel, passengers and soundings at a call.
import { perform } from "../actions/perform.js";
import { scheduleOf, soundingEvents } from "../actions/undo.js";
import { get, own, PATIENCE, shipPath, voyagePath } from "../api.js";
import { dialog, h, table } from "../dom.js";
import { address, callName, number } from "../format.js";
import { field, figureInput, figureOf, outcome } from "../forms/fields.js";
import { TONNES } from "../numbers.js";
import { refusal } from "../refusals.js";
import { lastGiven, measureOf, OVERFULL, requireCapacity, SUPPLIES, suppliesOf } from "../setup/supplies.js";

export async function openTanks(id, index) {
  const voyage = await get(voyagePath(id), PATIENCE);
  const ship = await get(shipPath(voyage.ship));
  const call = voyage.calls[index];
  const title = `Fuel and tanks at ${callName(call)}`;
  if (!ship.tanks.length && !suppliesOf(ship).length) {
    const editor = h("a", { href: address({ view: "ship", ship: ship.id }) }, "Add them in the ship editor.");
    return dialog(title, h("p", "These need the ship's hydrostatics and tanks. ", editor));
  }
  const moments = [
    index > 0 && ["arrival", "On arrival"],
    index + 1 < voyage.calls.length && ["departure", "On leaving"],
  ].filter(Boolean);
  const supplies = moments.map(([moment]) =>
    suppliesOf(ship).map((name) =>
      figureInput(`calls.${index}.${moment}.${name}`, call[moment]?.[name], {
        measure: measureOf(name),
        placeholder: lastGiven(voyage.calls, index, moment)[name],
      }),
    ),
  );
  const sounded = voyage.actuals?.soundings?.find((sounding) => sounding.call === call.id)?.tonnes;
  const soundings = ship.tanks.map((tank, n) =>
    figureInput(`tank.${n}`, own(sounded, tank.id), { measure: TONNES, "aria-label": `Sounded in ${tank.id} (t)` }),
  );
  const isChanged = (input) => input.value !== input.defaultValue;
  const result = outcome();

  function readSoundings() {
    const read = (tank, n) => {
      const tonnes = figureOf(soundings[n]);
      if (!isChanged(soundings[n])) return [];
      if (tonnes === undefined || (tonnes >= 0 && tonnes <= OVERFULL * tank.capacity)) return [[tank.id, tonnes]];
      throw refusal(["tank", n], `Give tonnes, from 0 to ${number(tank.capacity)}.`);
    };
    return ship.tanks.flatMap(read);
  }

  async function save() {
    const events = soundingEvents(call.id, readSoundings());
    if (supplies.flat().some(isChanged)) {
      const changed = { ...call };
      moments.forEach(([moment], n) => {
        const given = suppliesOf(ship)
          .map((name, m) => [name, figureOf(supplies[n][m])])
          .filter(([, value]) => value !== undefined);
        changed[moment] = given.length
          ? { ...lastGiven(voyage.calls.with(index, changed), index, moment), ...Object.fromEntries(given) }
          : undefined;
        requireCapacity(ship, changed[moment], ["calls", index, moment]);
      });
      events.push(["voyage.scheduled", scheduleOf({ ...voyage, calls: voyage.calls.with(index, changed) })]);
    }
    if (events.length) await perform({ voyage: id, events, done: "The figures are entered." }, { opened: voyage });
    box.close();
  }

  const fields = (moment, n) =>
    h(
      "fieldset",
      h("legend", moment[1]),
      h(
        "div.row",
        suppliesOf(ship).map((name, m) => field(SUPPLIES[name], supplies[n][m])),
      ),
    );
  const tankRow = (tank, n) => [tank.id, tank.ballast ? "ballast" : tank.contents, number(tank.capacity), soundings[n]];
  const box = dialog(
    title,
    h(
      "form",
      { novalidate: true, onsubmit: (event) => (event.preventDefault(), result.run("Sending…", save)) },
      suppliesOf(ship).length > 0 && moments.map(fields),
      soundings.length > 0 &&
        h(
          "fieldset",
          h("legend", "Soundings"),
          h("p.muted", "Empty a field to take its sounding back."),
          h("div.grid.soundings", table(["Tank", "Contents", "Holds (t)", "Sounded (t)"], ship.tanks.map(tankRow))),
        ),
      result.element,
      h("footer", h("button.primary", "Save")),
    ),
  );
}
