// The three ways to begin, and the ships that are known.
import { get, postEvents } from "../api.js";
import { attempt, button, fill, h } from "../dom.js";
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

let loading = false;

async function loadExample() {
  if (loading) return;
  loading = true;
  try {
    const { ship, voyage } = await get("v1/setup/example");
    await postEvents([...(ship ? [["ship.registered", ship]] : []), ["voyage.scheduled", voyage]]);
    location.hash = address({ voyage: voyage.id });
  } finally {
    loading = false;
  }
}

export function shipList() {
  const element = h("section.ships", { hidden: true });
  const entry = ({ id, name }) =>
    h(
      "li.card",
      h("div", h("strong", id), name !== id && h("small", name)),
      h("a", { href: address({ view: "ship", ship: id }), "aria-label": `Edit ${id}` }, "Edit"),
      h("a", { href: address({ view: "new-voyage", ship: id }), "aria-label": `Schedule ${id}` }, "Schedule"),
    );
  // The red bar already says when the service is away.
  get("v1/ships").then(
    (ships) => {
      element.hidden = !ships.length;
      fill(element, h("h2", "Ships"), h("ul", ships.map(entry)));
    },
    () => {},
  );
  return element;
}
