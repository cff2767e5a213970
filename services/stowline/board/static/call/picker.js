// @ts-check
// The decks of the leg that is to be loaded, in a dialog, to point at a place.
import { dialog, h } from "../dom.js";
import { fetchSheet } from "../following.js";
import { DeckPlan } from "../plan/deck-plan.js";
import { describeUnit } from "../unit.js";

/**
 * `onTap(point, layout)` gets a point of the page. `form` is for those who type the place instead, and works even if
 * the drawing cannot be fetched.
 */
export function planPicker({ id, ship, voyage, plan }, { title, hint, onTap, form, onShown = () => {} }) {
  const leg = Math.min((voyage.actuals?.legs?.length ?? 0) + 1, voyage.calls.length - 1);
  const bookings = new Map(voyage.bookings.map((booking) => [booking.id, booking]));
  const state = { id, ship, voyage, plan, leg, bookings, changes: [], sheet: null };
  const decks = new DeckPlan({
    describe: (unit) => describeUnit(state, unit),
    onTap: (point) => decks.layout && onTap(point, decks.layout),
  });
  const about = h("p.muted", "The drawing is on its way. You can also type the place.");
  const box = dialog(title, about, decks.element, form);
  box.classList.add("picker");
  box.addEventListener("close", () => decks.close());
  decks.canvas.focus();
  fetchSheet({ id }, state, leg).then(
    (sheet) => {
      if (!box.open) return;
      decks.show(Object.assign(state, { sheet }));
      about.textContent = hint;
      onShown();
    },
    () => {
      about.textContent = "The drawing cannot be fetched. Type the place instead.";
      decks.element.style.visibility = "hidden";
    },
  );

  function mark(deck, outline) {
    const ring = { paths: [[...outline, ...outline.slice(0, 1)].map(([x, y]) => [x, -y])] };
    const dots = outline.slice(0, 1).map(([x, y]) => [
      [x - 0.3, -y],
      [x + 0.3, -y],
    ]);
    const line = { paths: [...ring.paths, ...dots] };
    decks.showRoute(outline.length ? [{ deck, swept: ring, line, astern: { paths: [] }, turns: [] }] : []);
  }

  return { box, decks, mark };
}
