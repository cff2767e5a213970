// The decks of the leg that is to be loaded, in a dialog, to point at a place.
import { get, voyagePath } from "../api.js";
import { dialog, h } from "../dom.js";
import { fetchPlan, fetchSheet } from "../following.js";
import { DeckPlan } from "../plan/deck-plan.js";
import { describeUnit } from "../unit.js";
import { whereIs } from "./bar.js";

/** `onTap(point, layout)` gets a point of the page. `form` is for those who type the place instead. */
export async function planPicker(id, { title, hint, onTap, form }) {
  const summary = await get(voyagePath(id, "/summary"));
  const state = { id, changes: [], ...(await fetchPlan({ id }, summary)) };
  const leg = Math.min(whereIs(summary).index + 1, state.voyage.calls.length - 1);
  const bookings = new Map(state.voyage.bookings.map((booking) => [booking.id, booking]));
  Object.assign(state, { sheet: await fetchSheet(state, state, leg), leg, bookings });
  const decks = new DeckPlan({
    describe: (unit) => describeUnit(state, unit),
    onTap: (point) => onTap(point, decks.layout),
  });
  const box = dialog(title, h("p.muted", hint), decks.element, form);
  box.classList.add("picker");
  box.addEventListener("close", () => decks.close());
  decks.show(state);
  decks.canvas.focus();

  function mark(deck, outline) {
    const ring = { paths: [[...outline, ...outline.slice(0, 1)].map(([x, y]) => [x, -y])] };
    const dots = outline.slice(0, 1).map(([x, y]) => [
      [x - 0.3, -y],
      [x + 0.3, -y],
    ]);
    decks.showRoute(outline.length ? [{ deck, swept: ring, line: { paths: [...ring.paths, ...dots] } }] : []);
  }

  return { box, decks, state, mark };
}
