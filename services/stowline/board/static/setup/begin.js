// The three ways to begin.
import { perform } from "../actions/perform.js";
import { get } from "../api.js";
import { attempt, button, h } from "../dom.js";
import { openAddShip } from "../editor/start.js";
import { address } from "../format.js";

const WAYS = [
  ["Load an example", () => attempt(loadExample), "A freighter with her cargo booked, ready to be worked."],
  ["Add a ship", openAddShip, "Trace her deck plan, start from a template, or open a ship file."],
  ["New voyage", () => (location.hash = address({ view: "new-voyage" })), "Ports and times, and then a cargo list."],
];

export const beginButtons = () => WAYS.map(([name, run], n) => button(name, run, n === 2 ? ".primary" : ""));

export function welcome() {
  const way = ([name, run, about], n) => h("li", button(name, run, n ? "" : ".primary"), h("p.muted", about));
  return h("div.empty", h("h2", "No voyages yet"), h("ul.ways", WAYS.map(way)));
}

async function loadExample() {
  const { ship, voyage } = await get("v1/setup/example");
  const events = [...(ship ? [["ship.registered", ship]] : []), ["voyage.scheduled", voyage]];
  await perform({ events, done: `${voyage.id} is loaded.` });
  location.hash = address({ voyage: voyage.id });
}
