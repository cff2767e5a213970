// @ts-check
// Saving the draft: never over a colleague's work, and not before the planner has seen what her voyages lose.
import { get, voyagePath } from "../api.js";
import { h } from "../dom.js";
import { lossesOf } from "../setup/fitting.js";
import { askToMerge, isSame, RACES } from "../setup/merging.js";
import { bullets, question } from "../setup/question.js";
import { fleetShips, liveVoyagesOf, readShip, registerShip, shipName } from "../setup/ships.js";
import { freeName } from "./parts.js";

/**
 * Resolves to the ship that was saved, or to undefined if the user goes back.
 * @param {import("./draft.js").Draft} draft
 * @param {string | undefined} id Of the registered ship that the draft changes.
 * @param {() => Promise<boolean>} isSound Reviews the draft, and shows any fault that stops a save.
 */
export async function saveDraft(draft, id, isSound) {
  for (let races = 0; await isSound(); ) {
    const { ship, stored } = (id ? { ship: draft.ship, stored: await readShip(id) } : await placeFor(draft.ship)) ?? {};
    if (!ship) return;
    if (id && !isSame(stored.ship, draft.opened)) {
      const joined = await askToMerge(shipName(stored.ship), { opened: draft.opened, mine: ship, theirs: stored.ship });
      if (!joined) return;
      draft.startFrom(stored.ship, joined);
      continue;
    }
    if (stored.ship && !(await acceptsLosses(ship))) return;
    try {
      await registerShip(ship, stored, `${shipName(ship)} is saved.`);
      return ship;
    } catch (error) {
      if (!error.isStale || ++races > RACES) throw error;
    }
  }
}

/** A new ship whose code is taken either replaces the one that has it, or gets another code. */
async function placeFor(ship) {
  const ships = await fleetShips();
  const other = ships.find(({ id }) => id === ship.id);
  if (!other) return { ship, stored: { revision: 0, ship: undefined } };
  const [stored, id] = [await readShip(other.id), freeName(ship.id, ships)];
  const text = `The ship ${shipName(other)}${other.retired ? ", now retired," : ""} already has the code ${ship.id}.`;
  return question(`There is already a ship ${ship.id}`, h("p", text), {
    [`Replace ${shipName(other)}`]: () => ({ ship, stored }),
    [`Add her as ${id}`]: () => ({ ship: { ...ship, id }, stored: { revision: 0, ship: undefined } }),
  });
}

async function acceptsLosses(ship) {
  const voyages = await Promise.all((await liveVoyagesOf(ship.id)).map(({ id }) => get(voyagePath(id))));
  const content = voyages.flatMap((voyage) => {
    const losses = lossesOf(ship, voyage);
    return losses.length ? [h("div", h("strong", `Voyage ${voyage.id}`), bullets(losses))] : [];
  });
  const after = h("p.muted", "The figures come back if she can take them again. To change them, open the schedule.");
  return !content.length || question("This changes her voyages", [content, after], { "Save her anyway": () => true });
}
