// @ts-check
// The fleet's ships: their list, and retiring one.
import { perform } from "../actions/perform.js";
import { onAnswer } from "../actions/unsent.js";
import { get, shipPath } from "../api.js";
import { attempt, button, fill, h } from "../dom.js";
import { address, someOf } from "../format.js";
import { question } from "./question.js";

/** @typedef {{ id: string, name?: string, retired?: boolean }} Listed */

/** @returns {Promise<Listed[]>} */
export const fleetShips = () => get("v1/setup/ships");
export const shipName = ({ id, name = "" }) => name || id;

/** The revision is read first, so it is never newer than the ship. */
export async function readShip(id) {
  const revision = await get(`v1/setup/ships/${encodeURIComponent(id)}/revision`);
  return { revision, ship: await get(shipPath(id)) };
}

/** The summaries of her voyages that are neither over nor cancelled. */
export const liveVoyagesOf = async (id) =>
  (await get("v1/voyages")).filter(({ ship, finished, cancelled }) => ship === id && !finished && !cancelled);

/**
 * It is refused as stale unless the service still has her as in `stored`.
 * @param {any} ship
 * @param {{ ship?: any, revision: number }} stored
 * @param {string} done
 */
export function registerShip(ship, stored, done) {
  /** @type {(data: any, step: number) => [[string, any]]} */
  const events = (data, step) => [["ship.registered", { ...data, revision: stored.revision + step }]];
  return perform({ events: events(ship, 1), undo: stored.ship ? events(stored.ship, 2) : null, done });
}

/** @param {Listed} listed */
async function toggleRetired(listed) {
  const [name, retired] = [shipName(listed), !listed.retired || undefined];
  const live = retired ? (await liveVoyagesOf(listed.id)).map(({ id }) => id) : [];
  const warning = `She still has to sail ${someOf(live)}. That stays as it is, but she is not offered for a new voyage.`;
  if (live.length && !(await question(`Retire ${name}?`, h("p", warning), { "Retire her": () => true }))) return;
  const stored = await readShip(listed.id);
  await registerShip({ ...stored.ship, retired }, stored, `${name} is ${retired ? "retired" : "back in service"}.`);
}

export function shipList() {
  const element = h("section.ships", { hidden: true });

  /** @param {Listed} ship */
  function entry(ship) {
    const [{ id, retired }, name] = [ship, shipName(ship)];
    const link = (label, view) =>
      h("a", { href: address({ view, ship: id }), "aria-label": `${label} ${name}` }, label);
    const label = retired ? "Bring back" : "Retire";
    const toggle = button(label, () => attempt(() => toggleRetired(ship)), ".link");
    return h(
      "li.card",
      h("div", h("strong", name), name !== id && h("small", `Code ${id}`)),
      link("Edit", "ship"),
      !retired && link("Schedule", "new-voyage"),
      Object.assign(toggle, { ariaLabel: `${label} ${name}` }),
    );
  }

  /** @param {Listed[]} ships */
  function draw(ships) {
    const [active, retired] = [false, true].map((is) => ships.filter((ship) => Boolean(ship.retired) === is));
    element.hidden = !ships.length;
    fill(
      element,
      h("h2", "Ships"),
      h("ul", active.map(entry)),
      retired.length > 0 && h("details", h("summary", `Retired (${retired.length})`), h("ul", retired.map(entry))),
    );
  }

  // The red bar already says when the service is away.
  const load = () => fleetShips().then(draw, () => {});
  load();
  return { element, close: onAnswer((action) => action.voyage ?? load()) };
}
